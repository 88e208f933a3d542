package io.spoor.internal.codec;

import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable matrix over a finite field. */
public final class Matrix {
  private final Field field;
  private final int[][] entries;
  private final int columns;

  private Matrix(Field field, int[][] entries, int columns) {
    this.field = field;
    this.entries = entries;
    this.columns = columns;
  }

  /** Returns the matrix whose entry in each row and column the function gives. */
  public static Matrix of(Field field, int rows, int columns, IntBinaryOperator entry) {
    int[][] entries = new int[rows][columns];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        int value = entry.applyAsInt(row, column);
        if (value < 0 || value >= field.order()) {
          throw new IllegalArgumentException(value + " is not an element of " + field);
        }
        entries[row][column] = value;
      }
    }
    return new Matrix(field, entries, columns);
  }

  public Field field() {
    return field;
  }

  public int rows() {
    return entries.length;
  }

  public int columns() {
    return columns;
  }

  public int get(int row, int column) {
    return entries[row][column];
  }

  /** Returns a copy of one row. */
  public int[] row(int row) {
    return entries[row].clone();
  }

  /** Returns the matrix of these columns, in this order. */
  public Matrix select(int... chosen) {
    return of(field, rows(), chosen.length, (row, column) -> entries[row][chosen[column]]);
  }

  public Matrix times(Matrix other) {
    if (!field.equals(other.field) || columns != other.rows()) {
      throw new IllegalArgumentException("cannot multiply " + shape() + " by " + other.shape());
    }
    int[][] product = new int[rows()][other.columns];
    for (int row = 0; row < rows(); row++) {
      for (int i = 0; i < columns; i++) {
        addMultiple(product[row], other.entries[i], entries[row][i]);
      }
    }
    return new Matrix(field, product, other.columns);
  }

  public Matrix transpose() {
    return of(field, columns, rows(), (row, column) -> entries[column][row]);
  }

  /** Returns the number of independent rows. */
  public int rank() {
    return pivots().length;
  }

  /** Returns the columns that are no combination of earlier ones. */
  public int[] pivots() {
    return reduce(copy(), columns);
  }

  /**
   * Returns, as rows, a basis of the x with this * x = 0. There is one for each column that is no
   * pivot, in order; it is 1 there, and 0 in every later column.
   */
  public Matrix nullSpace() {
    int[][] work = copy();
    int[] pivots = reduce(work, columns);
    int[] free =
        IntStream.range(0, columns).filter(i -> Arrays.binarySearch(pivots, i) < 0).toArray();
    int[][] basis = new int[free.length][columns];
    for (int row = 0; row < free.length; row++) {
      basis[row][free[row]] = 1;
      for (int i = 0; i < pivots.length; i++) {
        basis[row][pivots[i]] = work[i][free[row]];
      }
    }
    return new Matrix(field, basis, columns);
  }

  private int[][] copy() {
    return Arrays.stream(entries).map(int[]::clone).toArray(int[][]::new);
  }

  /** Returns the inverse, or throws {@link IllegalArgumentException} if there is none. */
  public Matrix inverse() {
    int[][] work = new int[rows()][];
    for (int row = 0; row < rows(); row++) {
      work[row] = Arrays.copyOf(entries[row], columns + rows());
      work[row][columns + row] = 1;
    }
    if (rows() != columns || reduce(work, columns).length < columns) {
      throw new IllegalArgumentException("this " + shape() + " matrix has no inverse");
    }
    return of(field, columns, columns, (row, column) -> work[row][columns + column]);
  }

  /** Runs Gauss-Jordan elimination on the first columns, in place, and returns the pivots. */
  private int[] reduce(int[][] work, int width) {
    int[] pivots = new int[width];
    int rank = 0;
    for (int column = 0; column < width; column++) {
      int pivot = rank;
      while (pivot < work.length && work[pivot][column] == 0) {
        pivot++;
      }
      if (pivot == work.length) {
        continue;
      }
      int[] unit = new int[work[pivot].length];
      addMultiple(unit, work[pivot], field.divide(1, work[pivot][column]));
      work[pivot] = work[rank];
      work[rank] = unit;
      for (int row = 0; row < work.length; row++) {
        if (row != rank) {
          addMultiple(work[row], unit, work[row][column]);
        }
      }
      pivots[rank++] = column;
    }
    return Arrays.copyOf(pivots, rank);
  }

  private void addMultiple(int[] sum, int[] row, int factor) {
    for (int i = 0; factor != 0 && i < sum.length; i++) {
      sum[i] ^= field.multiply(factor, row[i]);
    }
  }

  private String shape() {
    return rows() + "x" + columns + " " + field;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Matrix that
        && field.equals(that.field)
        && columns == that.columns
        && Arrays.deepEquals(entries, that.entries);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(entries);
  }

  @Override
  public String toString() {
    return Arrays.deepToString(entries);
  }
}
