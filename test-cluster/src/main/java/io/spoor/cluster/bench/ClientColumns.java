package io.spoor.cluster.bench;

import io.spoor.cluster.bench.clients.Latencies;

/**
 * The clients' times on a quiet cluster, and how many times as long they took during a recovery.
 */
record ClientColumns(
    double quietReadMillis,
    double quietReadP99Millis,
    double quietWriteMillis,
    double quietWriteP99Millis,
    double read,
    double readP99,
    double write,
    double writeP99) {
  static ClientColumns of(Latencies quiet, Latencies during) {
    return new ClientColumns(
        quiet.read(),
        quiet.readP99(),
        quiet.write(),
        quiet.writeP99(),
        during.read() / quiet.read(),
        during.readP99() / quiet.readP99(),
        during.write() / quiet.write(),
        during.writeP99() / quiet.writeP99());
  }
}
