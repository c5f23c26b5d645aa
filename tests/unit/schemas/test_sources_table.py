import pytest

from retakt_schemas import Plant, PlantFileError, parse_plant
from tests.captures import SOURCE, plant_text

JOIN = '{ name = "sale", topic = "erp.public.sale", on = { sale_id = "id" } }'


def test_a_source_is_stored_and_read_back_as_it_was():
    plant = parse_plant(plant_text())
    assert Plant.model_validate_json(plant.model_dump_json(exclude_defaults=True)) == plant
    assert plant.sources[0].columns_of("sale") == ["delivery_date", "state"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('due = "sale.delivery_date"', "", "sources[1]: columns names no column for due"),
        (
            '"sale.delivery',
            '"sales.delivery',
            "no join has the name 'sales'; the nearest is 'sale'",
        ),
        ("erp.public.sale_line", "erp sale", "'erp sale' is not a topic name"),
        ("joins =", "join =", "unknown key 'join'; the nearest is 'joins'"),
        ("on = {", "om = {", "sources[1].joins[1]: unknown key 'om'; the nearest is 'on'"),
        ("{ sale_id", '{ "sale.id"', "not a column of the source or of an earlier join"),
        (JOIN, f"{JOIN}, {JOIN}", "two joins have the name 'sale'"),
        (
            "[[sources]]",
            '[[sources]]\ntimezone = "Europe/Warsow"',
            "the nearest is 'Europe/Warsaw'",
        ),
        ("[[sources]]", SOURCE.format(prefix="erp") + "[[sources]]", "more than one source"),
    ],
)
def test_a_faulty_source_is_refused_with_the_place_and_the_cause(old, new, words):
    with pytest.raises(PlantFileError) as refusal:
        parse_plant(plant_text().replace(old, new))
    assert words in str(refusal.value)
