"""The column names that SAP, Odoo, ERPNext, frePPLe and planners use, best first."""

import re

from retakt_worker.importing.orders.cells import folded

HEADER_ROWS = 50
"""How far down the header may be."""


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(folded, text.split(",")))


# An order of this kind has one product.
PRODUCTION_ORDERS = _names("""
    production order, production order number, manufacturing order, work order, work order number,
    process order, planned order, aufnr, fertigungsauftrag, job, job number, job no, job id""")
# An order of this kind may have several lines.
SALES_ORDERS = _names("""
    sales order, sales order id, sales order number, sales order no, sales document, sales doc,
    sd document, so, so number, so no, vbeln, verkaufsbeleg, kundenauftrag, document no,
    document number""")
SALES_LINES = _names("""
    sales order item, sales order line, sales document item, sales ord item, so line, posnr""")
LINES = _names("""
    order line, order item, line number, line no, line id, line item, line, position, pos""")
# These name the product, unless another column does and they hold line numbers.
ITEMS = _names("item number, item no, item")

NAMES = {
    "order_id": (
        *_names("order id"),
        *PRODUCTION_ORDERS,
        *_names("""
            order, order number, order no, order nr, order reference, order ref, auftrag,
            auftragsnummer, auftragsnr, reference, id"""),
        *SALES_ORDERS,
        *_names("demand, name, number, external id"),
    ),
    "product": (
        *_names("""
            product id, product code, product default code, product id default code,
            product internal reference, internal reference, product,
            product number, product no, material, material number, material no, matnr, plnbez,
            materialnummer, item code, item id, item to manufacture, production item, sku,
            part number, part no, part, article, article number, artikel, artikelnummer,
            artikelnr, produkt"""),
        *ITEMS,
        *_names("product variant, product display name, product name, item name"),
    ),
    "quantity": _names("""
        quantity to produce, qty to manufacture, order quantity, order qty, ordered quantity,
        ordered qty, qty ordered, quantity ordered, total order quantity, target quantity,
        target qty, product qty, product uom qty, quantity, qty, requested quantity, kwmeng, gamng,
        auftragsmenge, menge, units, pieces, open quantity, open qty, qty to deliver, pending qty,
        remaining quantity"""),
    "due": _names("""
        due, due date, deadline, date deadline, delivery date, requested delivery date,
        req dlv dt, deliv date, expected delivery date, commitment date, basic finish date,
        basic finish, basic fin, bas fin date, gltrp, edatu, vdatu, required date, required by,
        need date, promised date, requested date, ship date, shipment date, liefertermin,
        lieferdatum, wunschlieferdatum, eckendtermin, fälligkeit, termin, finish date,
        scheduled finish date, scheduled finish, gltrs, end date"""),
    "available": _names("available, available from, available date, material available"),
    "weight": _names("lateness weight, weight"),
    "max_periods": _names("max periods"),
    "customer_order": (*_names("customer order"), *SALES_ORDERS, *_names("kdauf")),
}
REQUIRED = ("product", "quantity", "due")

# SAP's sales documents mark a completed item with C in these.
LETTER_STATUSES = _names("overall status, delivery status, lifecycle status, gbsta, lfsta")
STATUSES = (
    *_names("status, state, order status, line status, item status, system status, systemstatus"),
    *LETTER_STATUSES,
)
CLOSED_FLAGS = _names("closed, completed, done, delivery completed")
CANCELLED_FLAGS = _names("cancelled, canceled, deleted, deletion flag, loekz")
REJECTIONS = _names("reason for rejection, rejection reason, abgru")
REMAINDERS = _names("open quantity, open qty, qty to deliver, pending qty, remaining quantity")
MADE = _names("""
    delivered qty, delivered quantity, quantity delivered, qty delivered, manufactured qty,
    produced qty, quantity produced""")
PLANTS = _names("plant, production plant, werk, werks, location, site")
WEIGHT_UNITS = _names("weight unit, weight uom, unit of weight, gewei")

FIELDS = (*NAMES, "status")
KNOWN_HEADERS = frozenset(STATUSES).union(*NAMES.values())
_OF_A_LINE = re.compile(r"^order[ _]lines? ?/|\((sales order )?items?\)$", re.IGNORECASE)


def of_a_line(header: str) -> bool:
    """Odoo and ERPNext mark the columns of an order's lines, and name the order only once."""
    return bool(_OF_A_LINE.search(header))


def key(header: str) -> str:
    """A header as the lists above spell it: without a unit in brackets or a line's mark."""
    return folded(re.sub(r"[(\[][^()\[\]]*[)\]]", "", _OF_A_LINE.sub("", header)))
