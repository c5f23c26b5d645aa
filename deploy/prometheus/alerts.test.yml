# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a healthy plant raises nothing, through a rolling restart and busy moments
    interval: 1m
    input_series:
      - {series: 'up{job="retakt",instance="a"}', values: 1x9 0x80}
      - {series: 'up{job="retakt",instance="b"}', values: 1x90}
      - {series: 'retakt_dependency_up{name="kafka"}', values: 1x68 0 0 1x20}
      - {series: 'retakt_plant_halted{plant="p"}', values: 0x90}
      - {series: retakt_ingest_stalled_seconds, values: 1x67 60 110 1x20}
      - {series: 'retakt_plant_ingest_paused{plant="p"}', values: 0x68 1 1 0x20}
      - {series: 'retakt_plan_delay_seconds{plant="p"}', values: 30x90}
      - {series: 'retakt_plan_failures{plant="p"}', values: 2x90}
      - {series: 'retakt_outbox_messages{plant="p"}', values: 0x67 2x3 0x20}
      - {series: 'retakt_consumer_lag{topic="t",partition="0"}', values: 0x67 9000x3 0x20}
      - {series: 'retakt_dispatch_delay_seconds{plant="p"}', values: 1x67 60 110 1x20}
      - {series: 'retakt_queued_rows{plant="p"}', values: 0x64 900x25}
      - {series: 'retakt_waiting_rows{plant="p"}', values: 0x64 3x25}
      - {series: 'retakt_unreadable_rows{plant="p"}', values: 0x90}
      - {series: 'retakt_duplicate_rows{plant="p"}', values: 0x90}
      - {series: retakt_dead_letters_total, values: 4x64 0x25}
      - {series: 'retakt_epoch{plant="p"}', values: 1x9 2x80}
      - {series: 'retakt_plant_file_superseded{plant="p"}', values: 0x64 1x25}
      - {series: 'retakt_unplanned_orders{plant="p"}', values: 0x90}
      - {series: 'retakt_solve_gap{plant="p"}', values: 0x59 1x30}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 70m, exp_samples: []}

  - name: each fault raises its alert once, however many workers report it
    interval: 1m
    input_series:
      - {series: 'up{job="retakt",instance="a"}', values: 0x90}
      - {series: 'retakt_dependency_up{name="redis",instance="a"}', values: 0x90}
      - {series: 'retakt_dependency_up{name="redis",instance="b"}', values: 1x90}
      - {series: 'retakt_plant_halted{plant="p",instance="a"}', values: 1x90}
      - {series: 'retakt_plant_halted{plant="p",instance="b"}', values: 1x90}
      - {series: 'retakt_ingest_stalled_seconds{instance="a"}', values: 0+60x90}
      - {series: 'retakt_ingest_stalled_seconds{instance="b"}', values: 1x90}
      - {series: 'retakt_plant_ingest_paused{plant="p"}', values: 1x90}
      - {series: 'retakt_plan_delay_seconds{plant="p"}', values: 0+60x90}
      - {series: 'retakt_plan_failures{plant="p"}', values: 3x90}
      - {series: 'retakt_outbox_messages{plant="p"}', values: 2x90}
      - {series: 'retakt_consumer_lag{topic="t",partition="0"}', values: 600x90}
      - {series: 'retakt_consumer_lag{topic="t",partition="1"}', values: 600x90}
      - {series: 'retakt_dispatch_delay_seconds{plant="p"}', values: 0+60x90}
      - {series: 'retakt_queued_rows{plant="p"}', values: 5x90}
      - {series: 'retakt_waiting_rows{plant="p"}', values: 0x90}
      - {series: 'retakt_unreadable_rows{plant="p"}', values: 1x90}
      - {series: 'retakt_duplicate_rows{plant="p"}', values: 0x90}
      - {series: retakt_dead_letters_total, values: 0x64 1x25}
      - {series: 'retakt_epoch{plant="p"}', values: 1x64 2x25}
      - {series: 'retakt_plant_file_superseded{plant="p"}', values: 1x90}
      - {series: 'retakt_unplanned_orders{plant="p"}', values: 1x90}
      - {series: 'retakt_solve_gap{plant="p"}', values: 1x90}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="RetaktNoWorker"}', value: 1}
          - {labels: '{alertname="RetaktDependencyDown"}', value: 1}
          - {labels: '{alertname="RetaktPlantHalted"}', value: 1}
          - {labels: '{alertname="RetaktIngestStalled"}', value: 1}
          - {labels: '{alertname="RetaktPlantIngestPaused"}', value: 1}
          - {labels: '{alertname="RetaktPlanOverdue"}', value: 1}
          - {labels: '{alertname="RetaktPlanFailing"}', value: 1}
          - {labels: '{alertname="RetaktOutboxStuck"}', value: 1}
          - {labels: '{alertname="RetaktDispatchBehind"}', value: 1}
          - {labels: '{alertname="RetaktJoiningStuck"}', value: 1}
          - {labels: '{alertname="RetaktRowsLeftOut"}', value: 1}
          - {labels: '{alertname="RetaktConsumerLag"}', value: 1}
          - {labels: '{alertname="RetaktDeadLetters"}', value: 1}
          - {labels: '{alertname="RetaktStoreRolledBack"}', value: 1}
          - {labels: '{alertname="RetaktPlantFileSuperseded"}', value: 1}
          - {labels: '{alertname="RetaktUnplannedOrders"}', value: 1}
          - {labels: '{alertname="RetaktScheduleUnproven"}', value: 1}
