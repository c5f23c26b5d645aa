"""The headers by which exports of routings and work centres name their columns, best first.

A time's header is listed without its unit and without words such as "time" and "standard".
"""

import re
from typing import NamedTuple

from retakt_worker.importing.orders import order_headers
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.outside_work import KINDS
from retakt_worker.importing.tables.header import Column, Header, TableKind, keys

_CENTRES = keys("""
    work center no, work centre no, work center code, work centre code, work center id,
    work centre id, work center, work centre, work center name, work centre name, workstation,
    workstation name, arbpl, arbeitsplatz, stage, work ctr, wrk ctr, wc, resource group,
    resource group id, resource grp id, machine group, resource, resource id, resource code,
    resource name, machine, machine id, machine code, machine no, machine name, maschine,
    station, poste de charge, poste de travail, centro de trabajo, centro di lavoro,
    manufacturing work center, costing resource, wc vendor, work cell, cell, equipment""")
_SETUP = keys("""
    setup, set up, machine setup, changeover, preparation, prep, est set, set, before prod,
    tr, rüsten, rüstzeit, réglage, preparación""")
_TEARDOWN = keys("teardown, cleanup, after prod, stop, abrüsten, abrüstzeit")
_QUEUE = keys("queue, queue before, wait before, zwnor, wartezeit")
_OUTSIDE = keys("""
    outside, is subcontracted, subcontracted, subcontract, subcontracting, outsourced,
    external, external processing, outside processing, outside operation, frdlb,
    fremdbearbeitung, subcontractor no, subcontractor, vendor, vendor no, supplier, lifnr,
    lieferant""")
_STATUS = keys("""
    status, routing status, version status, state, docstatus, active, is active, disabled,
    blocked, archived, obsolete, inactive, deleted, deletion flag, deletion indicator, loekz""")
BOMS = keys("bill of material, bill of materials, bom, bom id, bom no")

ROUTING_NAMES = {
    "product": (
        *keys("product tmpl id, product template, parent item, parent part, assembly item"),
        *order_headers.NAMES["product"],
        *keys("item no, item number, finished good, produit, producto, articolo"),
        *BOMS,
        *keys("routing no, routing, routing name, routing id, route, route number"),
    ),
    "routing": (
        *BOMS,
        *keys("""
            routing no, routing, routing name, routing id, route, route number, group,
            task list group, plnnr, plangruppe, production routing group, group counter,
            plnal, plangruppenzähler, production routing, alternative, alternate, alt method,
            reference, code, id, order, production order, prod order no, work order, job,
            plant, werks, werk"""),
    ),
    "version": keys("version, version code, routing version, revision, rev, revision num"),
    "default": keys("is default, default, primary, preferred"),
    "status": _STATUS,
    "valid_from": keys("""
        valid from, valid from date, starting date, effective from, effective start,
        effective date, validity start date, datuv, gültig ab"""),
    "valid_to": keys("""
        valid to, valid until, effective to, effective end, expiry date, validity end date,
        gültig bis"""),
    "sequence": keys("""
        operation no, operation number, op no, op number, oper no, operation/activity,
        activity, opac, vornr, vorgang, arbeitsgang, ag, avo, operation sequence,
        operation seq, op seq, opr seq, operation, op, oper, opn, step, step no, step number,
        sequence, sequence id, sequence no, sequence number, seq, seq no, idx, position, pos,
        line, line no, secuencia, phase"""),
    "operation": keys("""
        operation, operation name, operation description, operation short text,
        operation text, op description, op desc, ltxa1, kurztext vorgang, vorgangstext,
        kurztext, short text, process, task, step, activity, description, name, op code"""),
    "work_centre": (*_CENTRES, *keys("workstation type, no")),
    "setup": (*_SETUP, *keys("vgw01, value 1, vorgabewert 1, work quantity 1")),
    "teardown": _TEARDOWN,
    "run": keys("""
        run, run rate, te, machine, machine run, cycle, piece, unit, processing, process,
        runtime, running, machining, operation, op, duration, manual duration, cycle manual,
        default duration, prod, production, vgw02, value 2, vorgabewert 2, work quantity 2,
        maschinenzeit, maschine, stückzeit, bearbeitungszeit, bearbeiten, durée, duración"""),
    "labour": keys("""
        labor, labour, labor run, run labor, vgw03, value 3, vorgabewert 3, work quantity 3,
        personalzeit, personal"""),
    "base_quantity": keys("""
        base quantity, base qty, bmsch, basismenge, operation reference quantity, lot size,
        batch size, batch quantity, batch qty, process quantity, per quantity, per qty, per,
        process qty, qty per cycle, time basis, pieces per cycle, units per cycle,
        parts per cycle, losgröße"""),
    "fixed": keys("fixed time"),
    "basis": keys("time basis, basis, run basis, time type, run type, time per, per, run method"),
    "time_unit": keys("time unit, time units, time uom, unit of time, zeiteinheit"),
    "queue": _QUEUE,
    "wait": keys("""
        wait, waiting, wait after, minimum wait, minimum wait duration, post op, posttime,
        queue after, cure, curing, drying, cooling, zlpro, liegezeit"""),
    "move": keys("move, transit, transport, transfer, ztnor, transportzeit"),
    "outside": (*_OUTSIDE, *KINDS),
    "outside_time": keys("""
        outside, outside lead, outside processing, subcontract, subcontract lead, external,
        subcontracting, vendor lead, supplier lead, delivery, deliv, pl deliv, plnd deliv,
        delivery duration, plifz, planlieferzeit, out, lead, turnaround"""),
}

CENTRE_NAMES = {
    "work_centre": (*_CENTRES, *keys("no, code, id, name")),
    "name": keys("name, description, short text, ktext, kurztext, bezeichnung"),
    "group": keys("owner, workstation type, work center group, work centre group, parent"),
    "machines": keys("""
        machines, number of machines, no of machines, machine count, num machines,
        qty machines, number of individual capacities, no of individual capacities,
        no of indiv cap, no ind capacities, individual capacities,
        capacity number of capacities, aznor, anzahl einzelkapazitäten, anzahl maschinen,
        maschinen, anzahl, job capacity, production capacity, default capacity, capacity,
        maximum, number of resources, resources, stations, workplaces, count, quantity, qty,
        units"""),
    "hours": keys("""
        hours per day, hours/day, hrs per day, hrs/day, h/day, daily hours, hours a day,
        working hours per day, available hours per day, hours per machine per day,
        hours per machine, total working hours, operating time, operating hours, einsatzzeit,
        stunden pro tag, stunden/tag, std/tag, available hours, hours per shift, hours/shift,
        hrs per shift, hrs/shift, shift hours, shift length, hours per week, hours/week,
        weekly hours, hours, stunden, working hours, resource calendar id"""),
    "total_hours": keys("""
        capacity hours, capacity hours per day, daily capacity, capacity per day,
        daily capacity hours, available capacity, total hours per day"""),
    "shifts": keys("shifts, shifts per day, shifts/day, number of shifts, no of shifts, schichten"),
    "start": keys("start time, start, shift start, starting time, begzt, beginn"),
    "end": keys("end time, end, finish, finish time, shift end, ending time, endzt, ende"),
    "breaks": keys("length breaks, breaks, break, break duration, pause, pausendauer"),
    "utilisation": keys("""
        capacity utilization, capacity utilisation, utilization, utilisation, ngrad,
        nutzungsgrad, availability"""),
    "efficiency": keys("efficiency, time efficiency, eff, leistungsgrad, zeitgrad"),
    "setup": (*_SETUP, "start"),  # Odoo's time_start
    "teardown": _TEARDOWN,
    "queue": _QUEUE,
    "time_unit": keys("unit of measure code"),
    "outside": (*_OUTSIDE, *KINDS),
}

ROUTING_TIMES = ("run", "labour", "setup", "teardown", "queue", "wait", "move", "outside_time")
CENTRE_TIMES = ("setup", "teardown", "queue", "breaks")
# Odoo's, and ERPNext's. A BoM's components have products and quantities of their own.
_OF_AN_OPERATION = re.compile(
    r"^(operations?|operation_ids|work ?orders) ?/(?!activity)|\((operations|working hours)\)$",
    re.IGNORECASE,
)
_OF_A_COMPONENT = re.compile(r"\((\w+ )?items\)$|\(components?\)$", re.IGNORECASE)


class System(NamedTuple):
    """An ERP whose exports do not name their unit of time, since it has only one."""

    name: str
    time_unit: str
    signs: re.Pattern[str]
    """Headers that only it writes."""


def _signs(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


ODOO = System(
    "Odoo",
    "minutes",
    _signs(
        r"^operations/|^operation_ids/|manual duration|duration computation"
        r"|^time_(cycle|start|stop)|^time.efficiency|^oee.target|^bill of material$"
        r"|^time (before|after) prod"
    ),
)
ERPNEXT = System("ERPNext", "minutes", _signs(r"\((operations|working hours)\)$|^time_in_mins$"))
FREPPLE = System("frePPLe", "seconds", _signs(r"^duration per unit$"))


def system_of(header: Header) -> System | None:
    names = [column.name for column in header.columns]
    return next((s for s in (ODOO, ERPNEXT, FREPPLE) if any(map(s.signs.search, names))), None)


def bare_name(column: Column) -> str:
    return _OF_AN_OPERATION.sub("", column.name).strip()


def _find(header: Header, field: str) -> list[Column]:
    wanted = header.kind.names[field]
    is_time = field in (ROUTING_TIMES if header.kind is ROUTINGS else CENTRE_TIMES)
    ranks = {}
    for column in header.columns:
        name = bare_name(column)
        key = time_units.stem(name) if is_time else column.key
        if field in ("efficiency", "utilisation"):
            key = key.removesuffix("percent").removesuffix("pct").removesuffix("factor")
        if _OF_A_COMPONENT.search(name) or (field == "product" and column.of_a_line):
            continue
        if key in wanted:
            ranks[column] = wanted.index(key)
        elif field == "run" and _is_run_time(name, key):
            ranks[column] = len(wanted)
    return sorted(ranks, key=lambda c: (not c.of_a_line, not _is_for_a_unit(c, field), ranks[c]))


def _is_for_a_unit(column: Column, field: str) -> bool:
    return field == "run" and time_units.pieces_in(bare_name(column)) is not None


def _is_run_time(name: str, stem: str) -> bool:
    """As `Minutes per piece`, `Time` and `Output (pcs/h)` are."""
    unit = time_units.unit_in(name)
    return bool(unit and unit.is_rate) or (not stem and bool(unit or "time" in name.lower()))


ROUTINGS = TableKind(
    noun="routings",
    option="--routing-column",
    names=ROUTING_NAMES,
    required=("product", "work_centre", "run"),
    sheets=keys("routings, routing, routing lines, routing line, operations, arbeitsplan"),
    line_mark=_OF_AN_OPERATION,
    find=_find,
    sheet_option="--routing-sheet",
)
WORK_CENTRES = TableKind(
    noun="work centres",
    option="--work-centre-column",
    names=CENTRE_NAMES,
    required=("work_centre",),
    sheets=keys("""
        work centres, work centers, work centre, work center, workstations, workstation,
        resources, resource, machines, arbeitsplätze"""),
    line_mark=_OF_AN_OPERATION,
    find=_find,
    sheet_option="--work-centre-sheet",
)
