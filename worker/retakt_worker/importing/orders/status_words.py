"""What the statuses of order systems mean, where that is the same in all that use them."""

from typing import Literal

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.tables.cells import folded, is_no, is_yes
from retakt_worker.importing.tables.header import keys

Ending = Literal["closed", "cancelled"]

_CANCELLED = keys("""
    cancelled, canceled, cancel, void, voided, deleted, rejected, reversed, storniert, abgesagt,
    abgebrochen, gelöscht, annulé, annulée, cancelado, cancelada, anulado, anulada, annullato,
    geannuleerd, anulowane, anulowano, zrušeno, makulerad, iptal, отменен,
    已取消, 取消, キャンセル""")
_CLOSED = keys("""
    closed, done, complete, completed, finished, delivered, shipped, fulfilled, fully delivered,
    fully shipped, technically completed, to close, to bill, pending billing, abgeschlossen,
    erledigt, geliefert, geschlossen, terminé, cerrado, ended, reported as finished,
    reported finished, built, filled, beendet, soldé, soldée, livré, livrée, clôturé, entregado,
    servido, terminado, hecho, evaso, chiuso, consegnato, concluído, fechado, afgehandeld, geleverd,
    gesloten, zrealizowane, zamknięte, выполнен, закрыт, 已完成, 已关闭, 完了""")
_OPEN = keys("""
    open, new, confirmed, released, firm, firm planned, planned, approved, submitted, active,
    in progress, progress, in process, processing, started, not started, ready, waiting,
    pending, sale, sales order, to deliver, to deliver and bill, not delivered,
    partially delivered, partly delivered, partially shipped, partial, pending fulfillment,
    offen, freigegeben, open order, validated, ordered, created, estimated, cost estimated,
    scheduled, started up, assigned, running, work in progress, in production, back order,
    backorder, unfulfilled, to do, partially fulfilled, pending billing/partially fulfilled,
    partially complete, partially completed, awaiting delivery, bestätigt, in bearbeitung,
    verkaufsauftrag, fest geplant, teilgeliefert, en attente, en cours, confirmé, ouvert,
    bon de commande, abierto, pendiente, parcial, confirmado, en curso, aperto, confermato,
    gedeeltelijk, nowe, otwarte, w realizacji""")
# SAP lists several codes in one cell. PDLV and PCNF, the partial ones, leave an order open.
_CANCELLED_CODES = {"DLFL", "DLT", "LÖVM", "LÖKZ"}
_CLOSED_CODES = {"TECO", "CLSD", "DLV", "CNF", "TABG", "ABGS", "GLFT", "RÜCK"}
_OPEN_CODES = {"REL", "CRTD", "PREL", "FREI", "EROF"}
_LOCKED_CODES = {"LKD", "SPER"}
# iDempiere's and ERPNext's. CO is "completed": confirmed, and still to be delivered.
_DOCUMENT_CODES: dict[str, Ending | None] = {
    "VO": "cancelled",
    "RE": "cancelled",
    "CL": "closed",
    "CO": None,
    "IP": None,
    "2": "cancelled",
    "1": None,
}


def ending(status: str, header: str = "") -> Ending | None:
    """How a status ends an order. `header` is its column's key."""
    word, codes = folded(status), set(status.upper().split())
    if header in headers.REJECTIONS:
        return None if is_no(status) else "cancelled"
    if header in headers.OPEN_FLAGS:
        return "closed" if status and is_no(status) else None
    if is_yes(status) and header in headers.FLAGS:
        return "cancelled" if header in headers.CANCELLED_FLAGS else "closed"
    if _is_document_code(status, header):
        return _DOCUMENT_CODES[status]
    if word in _CANCELLED or codes & _CANCELLED_CODES:
        return "cancelled"
    if word == "c" and header in headers.LETTER_STATUSES:
        return "closed"
    return "closed" if word in _CLOSED or codes & _CLOSED_CODES else None


def is_surely_open(status: str, header: str = "") -> bool:
    """Unlike a draft, a quotation, a hold or an unknown code."""
    codes = set(status.split())
    return (
        folded(status) in _OPEN
        or (bool(codes & _OPEN_CODES) and not codes & _LOCKED_CODES)
        or (header in headers.FLAGS and (is_yes if header in headers.OPEN_FLAGS else is_no)(status))
        or (header in headers.LETTER_STATUSES and status in ("A", "B"))
        or (_is_document_code(status, header) and not _DOCUMENT_CODES[status])
    )


def _is_document_code(status: str, header: str) -> bool:
    columns = ("docstatus",) if status.isdigit() else headers.DOCUMENT_STATUSES
    return status in _DOCUMENT_CODES and header in columns


def matches(given: str, status: str) -> bool:
    """A code matches exactly. A word may differ in case, accents and spacing."""
    word = folded(given)
    is_word = word.isalpha() and len(word) > 2 and given[0].isalpha()
    if given == status or (is_word and word == folded(status)):
        return True
    return (status.isdigit() and status == given.removesuffix(".0")) or given + ".0" == status


def is_among_codes(given: str, status: str) -> bool:
    """As `LKD` is in SAP's `REL LKD PRC`."""
    codes = status.split()
    return given in codes and all(code.isupper() and 3 <= len(code) <= 4 for code in codes)
