# Alert rules for the DataNodes' /prom page (hadoop.prometheus.endpoint.enabled=true).
groups:
  - name: spoor
    rules:
      - alert: SpoorInconsistentStripe
        expr: increase(spoor_inconsistent_stripes[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: The blocks of a group contradict each other, and it cannot be rebuilt.
          description: Search the log of {{ $labels.instance }} for DATA AT RISK, and scrub that file.
      - alert: SpoorWrongBlock
        expr: increase(spoor_wrong_helpers[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: A stored block is wrong under valid checksums.
          description: The log of {{ $labels.instance }} names the block and its DataNode.
      - alert: SpoorFault
        expr: increase(spoor_stock_error[1h]) > 0
        labels:
          severity: warning
        annotations:
          summary: A fault in Spoor left tasks to stock on {{ $labels.instance }}.
      - alert: SpoorHelpersUnavailable
        expr: >
          sum(increase(spoor_stock_no_helpers[1h])) + sum(increase(spoor_stock_mid_task[1h]))
          > 10 + 0.2 * (sum(increase(spoor_tasks_direct[1h])) + sum(increase(spoor_tasks_relayed[1h])))
        labels:
          severity: warning
        annotations:
          summary: Many tasks lose the saving because helpers fail. Run hdfs spoor doctor.
      - alert: SpoorOrdersShortOfSources
        expr: sum(increase(spoor_orders_short_of_sources[15m])) > 10 + 0.2 * sum(increase(spoor_orders[15m]))
        labels:
          severity: warning
        annotations:
          summary: The NameNode leaves busy DataNodes out of many rebuilds. Run hdfs spoor doctor.
