package io.spoor.cluster.bench.lab;

/**
 * One row of the report. The names are a contract.
 *
 * @param seconds from a DataNode's first order to the last byte of the last rebuilt block
 * @param networkBytes all that the DataNodes' interfaces sent
 * @param cpuSeconds of all DataNodes, idle ones included
 */
public record Measurement(
    String scenario,
    String policy,
    String objective,
    double seconds,
    long networkBytes,
    long crossRackBytes,
    long diskBytes,
    double cpuSeconds,
    int lostBlocks,
    long lostBytes,
    long spoorTasks,
    long verifiedTasks) {}
