"""The column names that order systems and planners use, best first.

A new name goes at the end of its list, so that a file which was read before is read alike.
"""

from itertools import product

from retakt_worker.importing.tables.header import keys

_QUANTITY = keys("""
    quantity, qty, units, pieces, pcs, menge, quantité, qté, cantidad, quantità, qta, quantidade,
    aantal, ilość""")


def _quantities(words: str) -> tuple[str, ...]:
    """Such as `Shipped Qty`, `Quantity Shipped` and `Total Qty Shipped`."""
    pairs = [p for w, q in product(keys(words), _QUANTITY) for p in (w + q, q + w)]
    return (*pairs, *(f"total{pair}" for pair in pairs), *(f"{pair}todate" for pair in pairs))


# An order of this kind has one product.
PRODUCTION_ORDERS = keys("""
    production order, production order number, manufacturing order, work order, work order number,
    process order, planned order, aufnr, fertigungsauftrag, job, job number, job no, job id""")
# An order of this kind may have several lines.
SALES_ORDERS = keys("""
    sales order, sales order id, sales order number, sales order no, sales document, sales doc,
    sd document, so, so number, so no, vbeln, verkaufsbeleg, kundenauftrag, document no,
    document number""")
# These give way to the names above, whose ids `send` may have sent.
MORE_PRODUCTION_ORDERS = keys("""
    prod order no, production order no, production nbr, production, prod id, work order no,
    work order id, wo, wo number, wo no, mo, mo number, job num, fa nr, ordre de fabrication""")
MORE_SALES_ORDERS = keys("""
    order num, order nbr, doc num, co num, belegnr, auftragsreferenz, commande, n° commande,
    référence commande, pedido, referencia del pedido, ordine, ordernummer, numer zamówienia,
    zamówienie""")
SALES_LINES = keys("""
    sales order item, sales order line, sales document item, sales ord item, so line, posnr""")
LINES = keys("""
    order line, order item, line number, line no, line id, line item, line, position, pos""")
# These join an id only where it would repeat without them.
MORE_LINES = keys("""
    line num, line nbr, line key, co line, row no, row number, zeilennr, ligne, línea, riga, regel,
    release, release no, release number, rel, suffix""")
SCHEDULE_LINES = keys("""
    schedule line number, schedule line, schedule line no, sched line, slno, etenr, einteilung,
    order rel num""")
# These name the product, unless another column does and they hold line numbers.
ITEMS = keys("item number, item no, item")

WHOLE_QUANTITIES = keys("""
    quantity to produce, qty to manufacture, order quantity, order qty, ordered quantity,
    ordered qty, qty ordered, quantity ordered, total order quantity, target quantity,
    target qty, product qty, product uom qty, quantity, qty, requested quantity, kwmeng, gamng,
    auftragsmenge, menge, units, pieces, produce qty, qty to produce, to produce, planned quantity,
    planned qty, production qty, prod qty, job qty, sales qty, qty entered, ordered, wmeng,
    bestellmenge, sollmenge, quantité, cantidad, scheduled quantity, qty released, our req qty,
    required qty, required quantity, ordered sales quantity, quantité commandée, qté commandée, qté,
    cantidad pedida, quantità, quantità ordinata, quantidade, aantal, ilość""")
STOCK_QUANTITIES = keys("""
    qty as per stock uom, qty in stock uom, quantity in stock uom, quantity base, qty base,
    base quantity, base qty, quantity in base unit, qty in base unit, klmeng""")
REMAINDERS = (
    *_quantities("""
        open, outstanding, remaining, pending, balance, left, due, unshipped, undelivered,
        unfulfilled, to deliver, offene, rest, restante, pendiente, residua, pozostała"""),
    *keys("""
        remaining open quantity, open order quantity, open order qty, deliver remainder,
        report remainder as finished, remaining report as finished quantity, restauftragsmenge,
        reste à livrer"""),
)
BARE_REMAINDERS = keys("remaining, outstanding, open, to deliver, offen")
_SHIPPED = """
    delivered, shipped, fulfilled, dispatched, despatched, gelieferte, geliefert, livrée, entregada,
    servida, entregue, consegnata, evasa, geleverd, zrealizowana, wydana"""
_PRODUCED = """
    produced, manufactured, made, built, finished, completed, complete, done, gefertigte, produite,
    producida, prodotta"""
PRODUCED = (*_quantities(_PRODUCED), *keys(_PRODUCED), *keys("reported as finished, gutmenge"))
DELIVERED = (
    *_quantities(_SHIPPED),
    *keys(_SHIPPED),
    *keys("quantity fulfilled received, qty on shipments, del qty, wemng, gwemg"),
    *PRODUCED,
)
# On a sales order these are only what was promised, or what came back.
CONFIRMED = (
    *_quantities("confirmed, yield, confirmed yield, received, good, ruckgemeldete"),
    *keys("confirmed yield, yield, conf qty, igmng"),
)
# Odoo's name for delivered units; elsewhere it may be those that are to be delivered.
ODOO_DELIVERED = keys("delivery quantity")
PRODUCTION_MARKS = keys("""
    basic finish date, basic finish, basic fin, bas fin date, basic start date, gltrp, gamng,
    eckendtermin, quantity to produce, qty to produce, qty to manufacture""")
STOCK_UNITS = keys("""
    stock uom, stock unit, base unit, base uom, base unit of measure, inventory uom, meins""")

DUE_DATES = keys("""
    due, due date, deadline, date deadline, delivery date, requested delivery date,
    req dlv dt, deliv date, expected delivery date, commitment date, basic finish date,
    basic finish, basic fin, bas fin date, gltrp, edatu, vdatu, required date, required by,
    need date, promised date, requested date, ship date, shipment date, liefertermin,
    lieferdatum, wunschlieferdatum, eckendtermin, fälligkeit, termin, finish date,
    scheduled finish date, scheduled finish, gltrs, end date, date promised, promise date,
    promised delivery date, planned delivery date, planned shipment date, requested ship date,
    need by, need by date, expected date, planned end date, planned finish date, scheduled end date,
    scheduled end, ending date, date planned finished, date finished, end, finish, requested on,
    ship on, req due date, req date, requested shipping date, shipping date, production deadline,
    production end date, delivery deadline, planned date, fälligkeitsdatum, warenausg datum,
    warenausgangsdatum, frist, date de livraison, date livraison, date livraison demandée, échéance,
    fecha de entrega, fecha entrega, fecha límite, data consegna, data di consegna, data de entrega,
    leverdatum, termin realizacji""")

# SAP's sales documents mark a completed item with C in these.
LETTER_STATUSES = keys("overall status, delivery status, lifecycle status, gbsta, lfsta")
DOCUMENT_STATUSES = keys("doc status, document status")
STATUSES = (
    *keys("status, state, order status, line status, item status, system status, systemstatus"),
    *LETTER_STATUSES,
    *DOCUMENT_STATUSES,
    *keys("""
        row status, job status, work order status, production status, production order status,
        sales order line status, fulfillment status, stat, auftragsstatus, statut, état, état ligne,
        estado, stato"""),
)
CLOSED_FLAGS = keys("""
    closed, completed, done, delivery completed, is closed, delivered, shipped, finished,
    completely shipped, job closed, job complete, line closed""")
OPEN_FLAGS = keys("open order, open line, open release")
CANCELLED_FLAGS = keys("""
    cancelled, canceled, deleted, deletion flag, loekz, is cancelled, voided, void order, void line,
    void release, storniert""")
# Any value in these cancels the row.
REJECTIONS = keys("""
    reason for rejection, rejection reason, abgru, absagegrund, cancelled at, canceled at""")
FLAGS = (*CLOSED_FLAGS, *OPEN_FLAGS, *CANCELLED_FLAGS, *REJECTIONS)

NAMES = {
    "order_id": (
        *keys("order id"),
        *PRODUCTION_ORDERS,
        *keys("""
            order, order number, order no, order nr, order reference, order ref, auftrag,
            auftragsnummer, auftragsnr, reference, id"""),
        *SALES_ORDERS,
        *keys("demand, name, number, external id"),
        *MORE_PRODUCTION_ORDERS,
        *MORE_SALES_ORDERS,
        *keys("ref, no"),
    ),
    "schedule_line": SCHEDULE_LINES,
    "product": (
        *keys("""
            product id, product code, product default code, product id default code,
            product internal reference, internal reference, product,
            product number, product no, material, material number, material no, matnr, plnbez,
            materialnummer, item code, item id, item to manufacture, production item, sku,
            part number, part no, part, article, article number, artikel, artikelnummer,
            artikelnr, produkt"""),
        *ITEMS,
        *keys("product variant, product display name, product name, item name"),
        *keys("""
            part num, stock code, product ref, source no, inventory id, assembly, assembly item,
            product variant code sku, variant code, produit, producto, artículo, articolo, prodotto,
            produto, artikelcode, towar"""),
    ),
    "quantity": (*WHOLE_QUANTITIES, *STOCK_QUANTITIES, *REMAINDERS),
    "due": DUE_DATES,
    "delivered": DELIVERED,
    "remaining": (*REMAINDERS, *BARE_REMAINDERS),
    "factor": keys("""
        uom conversion factor, conversion factor, qty per unit of measure, items per unit,
        unit factor, uom factor, unit of measure conv factor, num per msr, menge pro einheit"""),
    "unit": keys("""
        uom, unit, unit of measure, unit of measure code, sales unit, sales uom, quantity unit,
        product uom, product unit of measure, order unit, uom code, um, vrkme, einheit,
        mengeneinheit, ium, unit msr, einheitencode, maßeinheit, unité, unidad, unità, eenheid,
        jm, 单位"""),
    "available": keys("available, available from, available date, material available"),
    "weight": keys("lateness weight, weight"),
    "max_periods": keys("max periods"),
    "customer_order": (*keys("customer order"), *SALES_ORDERS, *keys("kdauf")),
    "status": (*STATUSES, *FLAGS),
}
REQUIRED = ("product", "quantity", "due")

LINE_TYPES = keys("type, line type, display type, art")
PLANTS = keys("plant, production plant, werk, werks, location, site")
WEIGHT_UNITS = keys("weight unit, weight uom, unit of weight, gewei")
WORK_CENTRES = keys("""
    work center, work centre, workstation, work center no, work centre no, arbpl, arbeitsplatz""")
