package io.spoor.internal.policy;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The catalogue in the jar, and the recipe that regenerates it. */
public final class ShippedCatalogue {
  private static final String HEADER =
      """
      # Repair schemes found by search. Regenerate with: bin/spoor catalogue --seed %d
      # REDUNDANCY LOST HELPERS : BITS CHECK...
      # LOST and HELPERS are points of GF(256) in hex, oo is infinity, and a CHECK is a polynomial,
      # its constant first. A line serves every case that x -> t(x+b)/(x+a) and squaring map onto it.
      """;

  private static final Catalogue CATALOGUE = load();

  private ShippedCatalogue() {}

  private static Catalogue load() {
    try (InputStream in =
        Objects.requireNonNull(ShippedCatalogue.class.getResourceAsStream("catalogue.txt"))) {
      return Catalogue.parse(new String(in.readAllBytes(), StandardCharsets.US_ASCII));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read the catalogue in Spoor's jar", e);
    }
  }

  /** One search, which stands for every case of its shape. */
  record Job(RepairCase repair, long steps) {}

  static Catalogue get() {
    return CATALOGUE;
  }

  /**
   * Searches for every scheme anew, on all cores, and returns the catalogue's text. It depends on
   * the seed alone.
   *
   * @param progress hears the numbers of searches done and in all
   */
  public static String generate(long seed, BiConsumer<Integer, Integer> progress) {
    Catalogue catalogue = new Catalogue();
    List<Job> jobs = jobs();
    AtomicInteger taken = new AtomicInteger();
    AtomicInteger done = new AtomicInteger();
    IntStream.range(0, Runtime.getRuntime().availableProcessors())
        .parallel()
        .forEach(
            core -> {
              for (int i = taken.getAndIncrement(); i < jobs.size(); i = taken.getAndIncrement()) {
                Job job = jobs.get(i);
                Search.run(job.repair, seed, job.steps).ifPresent(catalogue::add);
                progress.accept(done.incrementAndGet(), jobs.size());
              }
            });
    return HEADER.formatted(seed) + catalogue.format();
  }

  /** The cases that clusters meet most come first, and get the most steps. */
  static List<Job> jobs() {
    Map<String, Job> jobs = new LinkedHashMap<>();
    BiConsumer<Stream<RepairCase>, Long> want =
        (cases, steps) ->
            cases.forEach(
                repair ->
                    Catalogue.key(repair)
                        .ifPresent(
                            // With a redundancy of 2 the space is small, and a search soon ends.
                            key ->
                                jobs.putIfAbsent(
                                    key,
                                    new Job(
                                        repair, repair.redundancy() == 2 ? steps / 10 : steps))));
    List<ReedSolomonCode> common =
        Stream.of("RS-3-2", "RS-6-3", "RS-10-4", "BRS-6-3", "BRS-10-4", "BRS-10-5", "RS-LEGACY-6-3")
            .map(name -> EcPolicy.parse(name).code())
            .toList();
    common.forEach(code -> want.accept(Survey.cases(code, 1, 0), 12_000_000L));
    for (int parity = 2; parity <= 4; parity++) {
      for (int data = 2; data + parity <= EcPolicy.MAX_BLOCKS; data++) {
        want.accept(Survey.cases(CodeFamily.RS.code(data, parity), 1, 0), 2_500_000L);
        want.accept(Survey.cases(CodeFamily.BRS.code(data, parity), 1, 0), 500_000L);
      }
    }
    // These are only seven shapes, and most gain from a long search.
    want.accept(Survey.cases(CodeFamily.BRS.code(10, 4), 2, 0), 8_000_000L);
    for (ReedSolomonCode code : common) {
      for (int busy = 1; busy < code.length() - code.dimension(); busy++) {
        want.accept(Survey.cases(code, 1, busy), 800_000L);
      }
      want.accept(Survey.cases(code, 2, 0), 800_000L);
      want.accept(shortGroups(code), 500_000L);
    }
    // The last group of most files is short, and a busy cluster leaves a helper out.
    want.accept(shortGroups(CodeFamily.RS.code(6, 3)).flatMap(ShippedCatalogue::lessOne), 500_000L);
    want.accept(shortGroups(CodeFamily.RS.code(10, 4)).flatMap(ShippedCatalogue::lessOne), 40_000L);
    return List.copyOf(jobs.values());
  }

  private static Stream<RepairCase> lessOne(RepairCase repair) {
    return Subsets.of(repair.helpers(), repair.helpers().size() - 1).map(repair::withHelpers);
  }

  /** Returns each single loss in a group whose last data blocks are absent or have ended. */
  private static Stream<RepairCase> shortGroups(ReedSolomonCode code) {
    List<RepairCase> cases = new ArrayList<>();
    for (int filled = 2; filled < code.dimension(); filled++) {
      List<Integer> zeros = IntStream.range(filled, code.dimension()).boxed().toList();
      List<Integer> stored =
          IntStream.range(0, code.length()).boxed().filter(i -> !zeros.contains(i)).toList();
      for (int lost : stored) {
        List<Integer> helpers = stored.stream().filter(i -> i != lost).toList();
        cases.add(new RepairCase(code, List.of(lost), helpers, zeros, List.of()));
      }
    }
    return cases.stream();
  }
}
