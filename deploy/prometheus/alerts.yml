# docs/operations.md says what to do about each. Every worker reports a plant's stored state,
# hence `max by (plant)`.
groups:
  - name: retakt
    rules:
      - alert: RetaktNoWorker
        expr: absent(up{job="retakt"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker answers, so nothing is being planned.

      - alert: RetaktDependencyDown
        expr: min by (name) (retakt_dependency_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A worker cannot use {{ $labels.name }}.

      - alert: RetaktPlantHalted
        expr: max by (plant) (retakt_plant_halted) == 1
        labels: {severity: critical}
        annotations:
          summary: Plant {{ $labels.plant }} is not planned until an operator acts.

      - alert: RetaktIngestStalled
        expr: max(retakt_ingest_stalled_seconds) > 120
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A worker has made no progress with its events for over two minutes.

      - alert: RetaktPlantIngestPaused
        expr: max by (plant) (retakt_plant_ingest_paused) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The new events of {{ $labels.plant }} wait in Kafka, while the other plants go on.

      - alert: RetaktPlanOverdue
        expr: max by (plant) (retakt_plan_delay_seconds) > 300
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A re-solve of {{ $labels.plant }} has been due for over five minutes.

      - alert: RetaktPlanFailing
        expr: max by (plant) (retakt_plan_failures) >= 3
        labels: {severity: critical}
        annotations:
          summary: The last {{ $value }} re-solves of {{ $labels.plant }} failed.

      - alert: RetaktOutboxStuck
        expr: max by (plant) (retakt_outbox_messages) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A revision of {{ $labels.plant }} is committed but not published.

      - alert: RetaktDispatchBehind
        expr: min by (plant) (retakt_dispatch_delay_seconds) > 120
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The dispatch rows of {{ $labels.plant }} have lagged behind its plan for over two minutes.

      - alert: RetaktJoiningStuck
        expr: min by (plant) (retakt_queued_rows) > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: Changes from the database of {{ $labels.plant }} have been queued for 15 minutes.

      - alert: RetaktRowsLeftOut
        expr: max by (plant) (retakt_waiting_rows + retakt_unreadable_rows + retakt_duplicate_rows) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} rows from the database of {{ $labels.plant }} make no order."

      - alert: RetaktConsumerLag
        expr: sum(max by (topic, partition) (retakt_consumer_lag)) > 1000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} events wait in Kafka."

      - alert: RetaktDeadLetters
        expr: sum(increase(retakt_dead_letters_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Records were refused in the last 15 minutes.

      - alert: RetaktStoreRolledBack
        expr: max by (plant) (retakt_epoch) > max by (plant) (retakt_epoch offset 30m)
        labels: {severity: warning}
        annotations:
          summary: Redis failed over or lost writes, and {{ $labels.plant }} has a new epoch.

      - alert: RetaktPlantFileSuperseded
        expr: max by (plant) (retakt_plant_file_superseded) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A worker still runs an older plant file of {{ $labels.plant }}.

      - alert: RetaktUnplannedOrders
        expr: max by (plant) (retakt_unplanned_orders) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} orders of {{ $labels.plant }} cannot be made."

      - alert: RetaktScheduleUnproven
        expr: max by (plant) (retakt_solve_gap) > 0
        for: 1h
        labels: {severity: info}
        annotations:
          summary: The schedule of {{ $labels.plant }} is valid, but not proven optimal.
