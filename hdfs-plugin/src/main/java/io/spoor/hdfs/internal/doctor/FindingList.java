package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.doctor.Doctor.Finding;
import java.util.List;

/** Adds what is found in one place to the list of all findings. */
record FindingList(List<Finding> all, String where) {
  FindingList at(String other) {
    return new FindingList(all, other);
  }

  void problem(String what, String fix) {
    all.add(new Finding(true, where, what, fix));
  }

  void note(String what, String fix) {
    all.add(new Finding(false, where, what, fix));
  }
}
