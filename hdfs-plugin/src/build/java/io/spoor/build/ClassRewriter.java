package io.spoor.build;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Turns classes of Java 17 into classes of Java 8.
 *
 * <ul>
 *   <li>Records and sealed types become plain ones, and records' methods go to {@code Bootstraps}.
 *   <li>A private member that another class of its nest uses becomes visible in its package.
 *   <li>A JDK type that Java 8 lacks becomes the stand-in of the same simple name.
 *   <li>A JDK method that it lacks becomes a static stand-in: {@code text.strip()} becomes {@code
 *       strip(text)}, and {@code List.of(x)} becomes {@code listOf(x)}.
 * </ul>
 */
final class ClassRewriter {
  static final String STAND_INS = "io/spoor/hdfs/internal/java8/";

  private final ClassIndex index;
  private final Collection<ClassNode> classes;
  private final Map<String, Handle> standIns = new HashMap<>();
  private final Set<String> usedByNest = new HashSet<>();
  private final Set<String> lacking = new TreeSet<>();

  ClassRewriter(ClassIndex index, Collection<ClassNode> classes) {
    this.index = index;
    this.classes = classes;
    for (ClassNode node : classes) {
      if (node.name.startsWith(STAND_INS)) {
        node.methods.stream()
            .filter(m -> (m.access & Opcodes.ACC_PUBLIC) != 0)
            .forEach(
                m ->
                    standIns.put(
                        m.name + m.desc,
                        new Handle(Opcodes.H_INVOKESTATIC, node.name, m.name, m.desc, false)));
      }
    }
  }

  /** Returns the new class files by internal name, or throws if anything has no stand-in. */
  Map<String, byte[]> rewrite() {
    List<ClassNode> renamed = classes.stream().map(this::replaceTypes).toList();
    for (ClassNode node : renamed) {
      node.methods.forEach(method -> method.instructions.forEach(step -> redirect(node, step)));
    }
    if (!lacking.isEmpty()) {
      throw new IllegalStateException(
          "Java 8 lacks these, and "
              + STAND_INS
              + " has no stand-in:\n"
              + String.join("\n", lacking));
    }
    return renamed.stream().collect(Collectors.toMap(node -> node.name, this::write));
  }

  private ClassNode replaceTypes(ClassNode node) {
    for (MethodNode method : node.methods) {
      for (AbstractInsnNode step : method.instructions) {
        if (step instanceof InvokeDynamicInsnNode call
            && call.bsm.getOwner().equals("java/lang/runtime/ObjectMethods")) {
          call.bsm = recordBootstrap();
        }
      }
    }
    ClassNode renamed = new ClassNode();
    node.accept(
        new ClassRemapper(
            renamed,
            new Remapper(Opcodes.ASM9) {
              @Override
              public String map(String type) {
                return typeFor(node, type);
              }
            }));
    return renamed;
  }

  private Handle recordBootstrap() {
    return standIns.values().stream()
        .filter(h -> h.getOwner().equals(STAND_INS + "Bootstraps") && h.getName().equals("record"))
        .findAny()
        .orElseThrow();
  }

  private String typeFor(ClassNode user, String type) {
    if (type.equals("java/lang/Record")) {
      return "java/lang/Object";
    }
    if (!type.startsWith("java/") || index.find(type).isPresent()) {
      return type;
    }
    String standIn = STAND_INS + simpleName(type);
    if (index.find(standIn).isEmpty()) {
      lacking.add(type + ", used by " + user.name);
    }
    return standIn;
  }

  private static String simpleName(String type) {
    return type.substring(type.lastIndexOf('/') + 1);
  }

  private void redirect(ClassNode user, AbstractInsnNode step) {
    if (step instanceof FieldInsnNode field) {
      target(user, new Handle(Opcodes.H_GETFIELD, field.owner, field.name, field.desc, false));
    } else if (step instanceof MethodInsnNode call) {
      int tag =
          switch (call.getOpcode()) {
            case Opcodes.INVOKESTATIC -> Opcodes.H_INVOKESTATIC;
            case Opcodes.INVOKESPECIAL -> Opcodes.H_INVOKESPECIAL;
            default -> Opcodes.H_INVOKEVIRTUAL;
          };
      Handle target = target(user, new Handle(tag, call.owner, call.name, call.desc, call.itf));
      if (target.getTag() != tag) {
        call.setOpcode(
            target.getTag() == Opcodes.H_INVOKESTATIC
                ? Opcodes.INVOKESTATIC
                : Opcodes.INVOKESPECIAL);
      }
      call.owner = target.getOwner();
      call.name = target.getName();
      call.desc = target.getDesc();
      call.itf = target.isInterface();
    } else if (step instanceof InvokeDynamicInsnNode call) {
      for (int i = 0; i < call.bsmArgs.length; i++) {
        if (call.bsmArgs[i] instanceof Handle handle) {
          call.bsmArgs[i] = reference(user, call, handle);
        }
      }
    }
  }

  /** A static method that a lambda stands for must take what it captures in exactly that type. */
  private Handle reference(ClassNode user, InvokeDynamicInsnNode call, Handle handle) {
    Handle target = target(user, handle);
    int captured = Type.getArgumentTypes(call.desc).length;
    if (!target.getOwner().equals(handle.getOwner())) {
      call.desc =
          Type.getMethodDescriptor(
              Type.getReturnType(call.desc),
              Arrays.copyOf(Type.getArgumentTypes(target.getDesc()), captured));
    }
    return target;
  }

  /** Returns what Java 8 must use in place of a member. */
  private Handle target(ClassNode user, Handle member) {
    OptionalInt access = index.access(member.getOwner(), member.getName(), member.getDesc());
    if (access.isEmpty()) {
      return standIn(user, member);
    }
    if ((access.getAsInt() & Opcodes.ACC_PRIVATE) == 0) {
      return member;
    }
    if (!member.getOwner().equals(user.name)) {
      usedByNest.add(member.getOwner() + member.getName() + member.getDesc());
      return member;
    }
    // Before Java 11, a class calls its own private methods as it calls a constructor.
    return member.getTag() == Opcodes.H_INVOKEVIRTUAL
            || member.getTag() == Opcodes.H_INVOKEINTERFACE
        ? new Handle(
            Opcodes.H_INVOKESPECIAL,
            member.getOwner(),
            member.getName(),
            member.getDesc(),
            member.isInterface())
        : member;
  }

  private Handle standIn(ClassNode user, Handle member) {
    String name = member.getName();
    String owner = simpleName(member.getOwner());
    Stream<String> candidates =
        switch (member.getTag()) {
          case Opcodes.H_INVOKESTATIC ->
              Stream.of(
                  Character.toLowerCase(owner.charAt(0))
                      + owner.substring(1)
                      + Character.toUpperCase(name.charAt(0))
                      + name.substring(1)
                      + member.getDesc());
          case Opcodes.H_INVOKEVIRTUAL, Opcodes.H_INVOKEINTERFACE ->
              index
                  .lineage(member.getOwner())
                  .map(type -> name + "(L" + type.name + ";" + member.getDesc().substring(1));
          default -> Stream.empty();
        };
    Optional<Handle> found = candidates.map(standIns::get).filter(Objects::nonNull).findFirst();
    if (found.isEmpty()) {
      lacking.add(member.getOwner() + "." + name + member.getDesc() + ", used by " + user.name);
    }
    return found.orElse(member);
  }

  private byte[] write(ClassNode node) {
    node.version = Opcodes.V1_8;
    node.access &= ~Opcodes.ACC_RECORD;
    node.recordComponents = null;
    node.permittedSubclasses = null;
    node.nestHostClass = null;
    node.nestMembers = null;
    for (FieldNode field : node.fields) {
      if (usedByNest.contains(node.name + field.name + field.desc)) {
        field.access &= ~Opcodes.ACC_PRIVATE;
      }
    }
    for (MethodNode method : node.methods) {
      if (usedByNest.contains(node.name + method.name + method.desc)) {
        // Final, so that a subclass's method of the same name fails to load, and does not override.
        method.access &= ~Opcodes.ACC_PRIVATE;
        method.access |= method.name.equals("<init>") ? 0 : Opcodes.ACC_FINAL;
      }
    }
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    return writer.toByteArray();
  }
}
