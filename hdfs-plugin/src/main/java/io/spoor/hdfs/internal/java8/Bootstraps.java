package io.spoor.hdfs.internal.java8;

import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Links the dynamic call that javac emits for a record's methods, which Java 8 does not know. */
public final class Bootstraps {

  private Bootstraps() {}

  /** Stands for {@code ObjectMethods.bootstrap}: a record's equals, hashCode or toString. */
  public static CallSite record(
      Lookup caller,
      String name,
      MethodType type,
      Class<?> owner,
      String names,
      MethodHandle... getters)
      throws ReflectiveOperationException {
    MethodHandle method =
        MethodHandles.lookup()
            .findVirtual(Components.class, name + "Of", type.changeParameterType(0, Object.class));
    return new ConstantCallSite(method.bindTo(new Components(owner, names, getters)).asType(type));
  }

  /** Gives the JDK's own results, so that hash tables keep their order on every Java. */
  static final class Components {
    private final Class<?> owner;
    private final String[] names;
    private final MethodHandle[] getters;

    Components(Class<?> owner, String names, MethodHandle[] getters) {
      this.owner = owner;
      this.names = names.split(";", -1);
      this.getters = new MethodHandle[getters.length];
      for (int i = 0; i < getters.length; i++) {
        this.getters[i] = getters[i].asType(MethodType.genericMethodType(1));
      }
    }

    private @Nullable Object get(int component, Object of) throws Throwable {
      return (Object) getters[component].invokeExact(of);
    }

    boolean equalsOf(Object one, @Nullable Object other) throws Throwable {
      if (other == null || !owner.isInstance(other)) {
        return false;
      }
      for (int i = 0; i < getters.length; i++) {
        if (!Objects.equals(get(i, one), get(i, other))) {
          return false;
        }
      }
      return true;
    }

    int hashCodeOf(Object one) throws Throwable {
      int hash = 0;
      for (int i = 0; i < getters.length; i++) {
        hash = 31 * hash + Objects.hashCode(get(i, one));
      }
      return hash;
    }

    String toStringOf(Object one) throws Throwable {
      StringJoiner text = new StringJoiner(", ", "[", "]");
      for (int i = 0; i < getters.length; i++) {
        text.add(names[i] + "=" + get(i, one));
      }
      return owner.getSimpleName() + text;
    }
  }
}
