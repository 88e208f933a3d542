# Alert rules for the /prom pages of the DataNodes and the NameNodes (hadoop.prometheus.endpoint.enabled=true).
groups:
  - name: spoor
    rules:
      - alert: SpoorInconsistentStripe
        expr: increase(spoor_inconsistent_stripes[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: The blocks of a group contradict each other, and it cannot be rebuilt.
          description: hdfs spoor status names the file. Get its data out with hdfs spoor salvage.
      - alert: SpoorWrongBlock
        expr: increase(spoor_wrong_helpers[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: A stored block was wrong under valid checksums, and readers may have got its bytes.
          description: hdfs spoor status names the file until the block is replaced, and hdfs spoor quarantine afterwards.
      - alert: SpoorOpenFindings
        expr: sum(spoor_open_findings) > 0
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: Rebuilds have found wrong blocks that are not replaced. hdfs spoor status says what to do.
      - alert: SpoorUncheckedGroups
        expr: sum(spoor_unchecked_groups) > 0
        for: 2d
        labels:
          severity: warning
        annotations:
          summary: Groups were rebuilt without a check, and no scrub has checked them since.
      # A DataNode forgets the next two figures when it restarts, so these rules look back.
      - alert: SpoorScrubFindings
        expr: last_over_time(max(spoor_scrub_open_findings >= 0)[30d:5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: Scrub has found wrong blocks that are not healed. hdfs spoor status names the files.
      - alert: SpoorScrubOverdue
        expr: time() - max_over_time(max(spoor_scrub_last_pass)[90d:1h]) > 35 * 86400
        for: 1d
        labels:
          severity: warning
        annotations:
          summary: No full scrub has ended for five weeks, or ever.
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
        expr: sum(increase(spoor_orders_with_holders_unfound[15m])) > 10 + 0.01 * sum(increase(spoor_orders[15m]))
        labels:
          severity: warning
        annotations:
          summary: Rebuilders do not find the busy DataNodes that the NameNode leaves out. Run hdfs spoor doctor.
      # A NameNode that starts without the policy has no such metric, so this rule looks back too.
      - alert: SpoorPacingOff
        expr: max by (instance) (max_over_time(spoor_pacing_active[7d])) unless on (instance) spoor_pacing_active == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The NameNode {{ $labels.instance }} has had SpoorPlacementPolicy, and does not pace rebuilds now.
      - alert: SpoorPacingFaults
        expr: spoor_pacing_faults > 0
        labels:
          severity: warning
        annotations:
          summary: SpoorPlacementPolicy has had a fault on {{ $labels.instance }}. Search its log for Spoor.
