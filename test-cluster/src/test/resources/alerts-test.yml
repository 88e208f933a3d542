# For "promtool test rules". Time starts in 1970, so a pass at second 0 stands for none at all.
rule_files: [../../../../release/etc/prometheus-alerts.yml]
evaluation_interval: 1h
tests:
  - name: a cluster that has never had a full scrub
    interval: 1h
    input_series:
      - {series: 'spoor_scrub_last_pass{instance="a"}', values: 0x900}
    promql_expr_test:
      - expr: count(ALERTS{alertname="SpoorScrubOverdue", alertstate="firing"})
        eval_time: 37d
        exp_samples: [{labels: '{}', value: 1}]
  - name: a recent pass counts, though the DataNode has forgotten it in a restart
    interval: 1h
    input_series:
      - {series: 'spoor_scrub_last_pass{instance="a"}', values: 0x240 864000x5 0x660}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 37d, exp_samples: []}
  - name: scrub's findings outlast a restart, and end when they are healed
    interval: 1m
    input_series:
      - {series: 'spoor_scrub_open_findings{instance="a"}', values: 2x60 -1x120 0x120}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS)
        eval_time: 2h
        exp_samples: [{labels: '{alertname="SpoorScrubFindings"}', value: 1}]
      - {expr: ALERTS, eval_time: 4h, exp_samples: []}
  - name: every other rule fires on its fault
    interval: 1m
    input_series:
      - {series: 'spoor_inconsistent_stripes{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_wrong_helpers{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_open_findings{instance="a"}', values: 1x3000}
      - {series: 'spoor_unchecked_groups{instance="a"}', values: 1x3000}
      - {series: 'spoor_stock_error{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_stock_no_helpers{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_stock_mid_task{instance="a"}', values: 0x3000}
      - {series: 'spoor_tasks_direct{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_tasks_relayed{instance="a"}', values: 0x3000}
      - {series: 'spoor_orders{instance="a"}', values: 0+2x3000}
      - {series: 'spoor_orders_with_holders_unfound{instance="a"}', values: 0+1x3000}
      - {series: 'spoor_pacing_active{instance="n"}', values: 1x60 stale}
      - {series: 'spoor_pacing_faults{instance="m"}', values: 1x3000}
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 49h
        exp_samples: [{labels: '{}', value: 9}]
  - name: none fires in a sound recovery
    interval: 1m
    input_series:
      - {series: 'spoor_inconsistent_stripes{instance="a"}', values: 3x180}
      - {series: 'spoor_open_findings{instance="a"}', values: 0x180}
      - {series: 'spoor_scrub_open_findings{instance="a"}', values: -1x180}
      - {series: 'spoor_stock_no_helpers{instance="a"}', values: 0+1x180}
      - {series: 'spoor_stock_mid_task{instance="a"}', values: 0x180}
      - {series: 'spoor_tasks_direct{instance="a"}', values: 0+100x180}
      - {series: 'spoor_tasks_relayed{instance="a"}', values: 0x180}
      - {series: 'spoor_orders{instance="a"}', values: 0+100x180}
      - {series: 'spoor_orders_with_holders_unfound{instance="a"}', values: 0+1x180}
      - {series: 'spoor_pacing_active{instance="n"}', values: 1x180}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 2h, exp_samples: []}
