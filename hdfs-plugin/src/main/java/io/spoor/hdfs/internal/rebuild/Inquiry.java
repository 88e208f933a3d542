package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.evidence.Ages;
import io.spoor.hdfs.internal.evidence.Doubt;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Verdict;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.rebuild.Testimony.Statement;
import io.spoor.hdfs.internal.wire.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/**
 * Finds out why a chunk did not pass. Every live copy is read whole, and the evidence is weighed by
 * the rules of heal. A rebuild does without a block only where heal would replace it unforced.
 */
record Inquiry(RebuildContext context, Order order, Helpers helpers) {
  /** The blocks disagree, and an operator has accepted a rebuild that may be wrong. */
  static final class Accepted extends IOException {
    private static final long serialVersionUID = 1;
  }

  /**
   * Strikes off the copies that are wrong or cannot be cleared, and tells whether there were any.
   * If not, the stored blocks agree.
   *
   * @param unread the spares that have vouched by their stored checksums
   * @throws IOException if the blocks disagree, and it is in doubt which are right
   */
  boolean strikesOff(ChunkCheck cause, long offset, int length, List<Integer> unread)
      throws IOException {
    try {
      boolean disagrees = cause == ChunkCheck.DISAGREES;
      return (disagrees && strikesOffDamaged(unread, Span.of(offset, offset + length, true)))
          || weigh(disagrees, offset);
    } catch (RuntimeException | Error e) {
      // Stock's reader must not take over now: it would trust a source that may be wrong.
      context.health().fault("gives " + order.group() + " up", e);
      throw new IOException("cannot tell why a chunk of " + order.group() + " failed its check", e);
    }
  }

  /**
   * Has the spares read this one chunk. If one's checksums do not fit its own bytes there, their
   * failing the chunk says nothing against the sources.
   */
  private boolean strikesOffDamaged(List<Integer> unread, Span chunk) {
    List<Holder> spares =
        helpers.live().stream().filter(holder -> unread.contains(holder.index())).toList();
    List<Holder> damaged =
        new Testimony(context, order, helpers)
            .of(spares, chunk).stream().filter(Statement::damaged).map(Statement::holder).toList();
    damaged.forEach(helpers::distrust);
    context.metrics().add(Metric.HELPER_FAILURES, damaged.size());
    return !damaged.isEmpty();
  }

  private boolean weigh(boolean disagrees, long offset) throws IOException {
    Map<Witness, Holder> heard = new LinkedHashMap<>();
    List<Holder> silent = new ArrayList<>();
    for (Statement statement :
        new Testimony(context, order, helpers)
            .of(helpers.live(), Span.of(0, order.block(0).getNumBytes(), true))) {
      statement
          .witness()
          .ifPresentOrElse(
              witness -> heard.put(witness, statement.holder()),
              () -> silent.add(statement.holder()));
    }
    List<Witness> witnesses = List.copyOf(heard.keySet());
    Optional<GroupDirectory.Entry> entry = lookUp();
    GroupCode code =
        GroupCode.of(
            order.policy(),
            order.group().getNumBytes(),
            entry.map(GroupDirectory.Entry::isBalanced).orElse(true));
    // Any k blocks agree, so after a contradiction they clear nobody.
    if (Witness.blocks(witnesses) < code.needed() + (disagrees && !silent.isEmpty() ? 1 : 0)) {
      if (disagrees) {
        throw abandon(offset, "too few of them answer to tell which is wrong");
      }
      return false;
    }
    Verdict verdict = Verdict.of(code, witnesses);
    if (verdict.ambiguous() || !verdict.outvoted().isEmpty()) {
      Optional<Doubt> doubt = Doubt.about(code, verdict, old(heard, entry));
      if (doubt.isPresent()) {
        // If the rebuild is accepted, it follows the majority.
        verdict
            .wrong()
            .forEach(wrong -> helpers.distrust(Objects.requireNonNull(heard.get(wrong))));
        throw abandon(
            offset,
            verdict.wrong().isEmpty()
                ? "the wrong one cannot be located"
                : "one disagrees with the rest, but " + doubt.get().words());
      }
      verdict.wrong().forEach(wrong -> convict(Objects.requireNonNull(heard.get(wrong))));
    }
    if (disagrees) {
      silent.forEach(helpers::distrust);
    }
    return !verdict.wrong().isEmpty() || (disagrees && !silent.isEmpty());
  }

  /**
   * Without the NameNode's word the rules are stricter: the file may be balanced, and of any age.
   */
  private Optional<GroupDirectory.Entry> lookUp() {
    try {
      return context.directory().lookUp(order.group());
    } catch (IOException e) {
      RebuildContext.LOG.info("Spoor cannot find the file of {}: {}", order.group(), e.toString());
      return Optional.empty();
    }
  }

  private Set<Witness> old(Map<Witness, Holder> heard, Optional<GroupDirectory.Entry> entry)
      throws IOException {
    Map<Witness, Long> written = new HashMap<>();
    for (Map.Entry<Witness, Holder> each : heard.entrySet()) {
      context
          .written()
          .apply(helpers.source(each.getValue()))
          .ifPresent(millis -> written.put(each.getKey(), millis));
    }
    long closed = Ages.UNKNOWN;
    try {
      closed = entry.isPresent() ? entry.get().closedMillis().orElse(closed) : closed;
    } catch (IOException e) {
      RebuildContext.LOG.info("Spoor cannot tell the age of {}: {}", order.group(), e.toString());
    }
    return Ages.old(written, closed);
  }

  private void convict(Holder holder) {
    ExtendedBlock block = order.block(holder.index());
    helpers.distrust(holder);
    context.metrics().count(Metric.WRONG_HELPERS);
    RebuildContext.LOG.error(
        "Spoor found {} on {} wrong under valid checksums, and rebuilds without it. 'spoor status' shows it until it is replaced.",
        block,
        holder.node().getXferAddr());
    context.suspects().add(order.group(), Suspect.Kind.WRONG);
    if (context.settings().get().reportsWrongHelpers()) {
      context.reporter().report(holder.node(), block);
    }
  }

  private IOException abandon(long offset, String reason) {
    if (context.suspects().isAccepted(order.group()) && !order.validating()) {
      RebuildContext.LOG.warn("Spoor rebuilds {} as accepted, though {}", order.group(), reason);
      return new Accepted();
    }
    String why =
        "the blocks of %s contradict each other near offset %d: %s. Spoor will not write a block from them. 'spoor doctor' names the file; get its data out with 'spoor salvage FILE DIR'"
            .formatted(order.group(), offset, reason);
    context.metrics().count(Metric.INCONSISTENT_STRIPES);
    context.suspects().add(order.group(), Suspect.Kind.AT_RISK);
    context.node().getMetrics().incrECInvalidReconstructionTasks();
    RebuildContext.LOG.error("DATA AT RISK: {}", why);
    return new IOException(why);
  }
}
