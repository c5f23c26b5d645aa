"""What the shop floor asks: a day's work, and one order. Both go by the plant's clock."""

from dataclasses import dataclass
from datetime import date

from retakt_schemas import Plant
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.dispatch import as_rows
from retakt_worker.web.backend import PlantStatus
from retakt_worker.web.models import DispatchAnswer, OrderAnswer
from retakt_worker.web.published import Published
from retakt_worker.web.refusals import RefusedError


@dataclass(frozen=True)
class Floor:
    plant: Plant
    status: PlantStatus
    published: Published

    def dispatch(self, day: date | None, stage: str | None) -> DispatchAnswer:
        running, stages = self._running(), [stage.id for stage in self.plant.stages]
        if day and running and day < running:
            raise RefusedError(400, f"date: {day} is before the running period, {running}")
        day = day or running
        work = self.published.work_on(day) if day else []
        if stage is not None:
            work = [each for each in work if each.stage == stage]
            if not work and stage not in stages:
                hint = nearest(stage, stages)
                raise RefusedError(400, f"stage: the plant has no {shown(stage)}{hint}")
        return DispatchAnswer(
            plant=self.plant.id,
            epoch=self.published.epoch,
            revision=self.published.revision,
            date=day,
            dispatch=tuple(as_rows(work)),
        )

    def order(self, order_id: str) -> OrderAnswer:
        published, running = self.published, self._running() or date.min
        work = (each for each in published.work_of(order_id) if each.date >= running)
        answer = OrderAnswer(
            plant=self.plant.id,
            epoch=published.epoch,
            revision=published.revision,
            scheduled=published.scheduled(order_id),
            unplanned=published.unplanned(order_id),
            dispatch=tuple(as_rows(work)),
        )
        if not (answer.scheduled or answer.unplanned or answer.dispatch):
            raise RefusedError(
                404, f"revision {published.revision} has no open order {shown(order_id)}"
            )
        return answer

    def _running(self) -> date | None:
        """Between a cut-off and its period, a new revision is already a day ahead of the clock."""
        calendar = Calendar(self.plant)
        period = calendar.on_or_after(self.published.effective_from) - 1
        days = (self.status.running, calendar.day(period) if period else None)
        return max(filter(None, days), default=None)
