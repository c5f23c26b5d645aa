"""Which legacy code page a text is in. Nothing in the file says, so the user is told the guess."""

import re
from collections.abc import Collection

from retakt_worker.importing.tables.cells import folded

_SAMPLE = 2_000
_FIELD = re.compile(rb'[^,;\t\n"]+')
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")


def _latin(*alphabets: str) -> str:
    """A word of one language: its accented letters among plain ones, and none after a capital."""
    return "|".join(
        f"(?=.*[A-Za-z]|.$)(?:[A-Z{letters.upper()}]*+(?:[A-Za-z{letters}]*+))"
        for letters in alphabets
    )


# What a word looks like in each. Of equally good readings the first is taken.
_WORDS = {
    "windows-1252": _latin("äöüß", "àâçéèêëîïôùûüœ", "áéíóúñü", "ãõáâçéêíóôú", "àèéìòù", "åäöæøé"),
    "windows-1250": _latin("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "windows-1254": _latin("çğıöşü"),
    "cp850": _latin("äöüß", "àâçéèêëîïôùû", "áéíóúñ"),
    "windows-1251": "[\u0400-\u042f]*+[\u0430-\u045f]*+",
    "euc-kr": "[A-Za-z\uac00-\ud7a3]+",
    "cp932": "[A-Za-z\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+",
    "gb2312": "[A-Za-z\u3000-\u3011\u4e00-\u9fff\uff01-\uff5e]+",
    "cp950": "[A-Za-z\u3000-\u3011\u4e00-\u9fff\uff01-\uff5e]+",
}
# The narrow sets above tell the languages apart; Windows writes these wider ones.
_WIDER = {"euc-kr": "cp949", "gb2312": "gb18030"}


def guess_code_page(raw: bytes, known: Collection[str]) -> str:
    """The one that spells most of the `known` names (folded), then most words of a language."""
    foreign = (field for field in _FIELD.findall(raw) if not field.isascii())
    sample = b"\n".join(field[:200] for field in list(dict.fromkeys(foreign))[:_SAMPLE])

    def fit(page: str) -> tuple[int, float]:
        text = sample.decode(page, errors="replace")
        words = [word for word in _WORD.findall(text) if not word.isascii()]
        plausible = sum(1 for word in words if re.fullmatch(_WORDS[page], word))
        names = sum(folded(line) in known for line in text.split("\n") if "\ufffd" not in line)
        return names, plausible / (len(words) or 1)

    best = max(_WORDS, key=fit)
    return _WIDER.get(best, best)
