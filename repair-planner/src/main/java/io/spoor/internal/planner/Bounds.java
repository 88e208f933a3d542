package io.spoor.internal.planner;

/**
 * Lower bounds on the bits that helpers send for one byte position.
 *
 * @param cutSet holds for any scheme on any MDS code
 * @param fractional holds for linear schemes on this code, if helpers could send parts of bits
 * @param integral holds for linear schemes on this code
 */
public record Bounds(int cutSet, int fractional, int integral) {
  /**
   * Returns the bounds of a case.
   *
   * <p>A helper that sends b bits is a root of one in 2^b of a scheme's checks, and a check has
   * fewer roots than the redundancy. So the sum of 2^-b over d helpers is at most L = (255
   * (redundancy - 1) + d) / 256, and the sum of b is least when the b are level. Rebuilding several
   * blocks gives their weighted sum too, so the same bound holds for it.
   */
  public static Bounds of(RepairCase repair) {
    int helpers = repair.helpers().size();
    int outputs = Math.min(repair.outputs(), repair.needed());
    int spare = helpers - repair.needed();
    int cutSet = (8 * outputs * helpers + spare + outputs - 1) / Math.max(1, spare + outputs);

    int room = 255 * (repair.redundancy() - 1) + helpers;
    double level = Math.log(256.0 * helpers / room) / Math.log(2);
    int fractional = (int) Math.max(0, Math.ceil(helpers * level - 1e-9));

    // Raise helpers a bit at a time, the lowest first. Shares are in units of 1/256, as room is.
    int integral = 0;
    for (int shares = 256 * helpers; shares > room; integral++) {
      shares -= 128 >> (integral / helpers);
    }
    return new Bounds(cutSet, fractional, integral);
  }

  /** Returns the highest of the three. */
  public int best() {
    return Math.max(cutSet, integral);
  }
}
