package io.spoor.hdfs.internal.bridge;

import java.lang.reflect.Field;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.hdfs.server.datanode.FaultInjectorFileIoEvents;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.jspecify.annotations.Nullable;

/**
 * Tells when one of HDFS's clients uses a volume. Every file operation of a DataNode passes a hook
 * that is meant for injecting faults. This class joins that hook, and only listens.
 */
public final class ClientWatch extends FaultInjectorFileIoEvents implements AutoCloseable {
  /** How the name of a thread on the transfer port begins. The client's own name follows. */
  static final String TRANSFER = "DataXceiver for client ";

  private final Field hook = TransferRules.field(FileIoProvider.class, "faultInjectorEventHook");
  private final FileIoProvider files;
  private final FaultInjectorFileIoEvents stock;
  private final BiConsumer<String, BooleanSupplier> listener;

  /**
   * The listener gets the volume's storage id, and a test of whether that request is still under
   * way. It runs on the client's thread. It must not block or throw.
   */
  public ClientWatch(FileIoProvider files, BiConsumer<String, BooleanSupplier> listener)
      throws ReflectiveOperationException {
    super(null);
    this.files = files;
    this.listener = listener;
    stock = (FaultInjectorFileIoEvents) hook.get(files);
    hook.set(files, this);
  }

  /**
   * A DataNode that copies or rebuilds gives an empty name, and the balancer none, so that its
   * address follows at once. A short-circuit read shows only while its files are opened.
   */
  static boolean servesClient(String thread) {
    return thread.startsWith(TRANSFER)
        && !thread.startsWith(" ", TRANSFER.length())
        && !thread.startsWith("/", TRANSFER.length());
  }

  private void note(@Nullable FsVolumeSpi volume) {
    Thread thread = Thread.currentThread();
    String name = thread.getName();
    if (volume != null && servesClient(name)) {
      // The name has the request in it, and changes once the client has acknowledged the last byte.
      listener.accept(
          volume.getStorageID(), () -> thread.isAlive() && thread.getName().equals(name));
    }
  }

  @Override
  public void beforeMetadataOp(@Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation) {
    note(volume);
    stock.beforeMetadataOp(volume, operation);
  }

  @Override
  public void beforeFileIo(
      @Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation, long length) {
    note(volume);
    stock.beforeFileIo(volume, operation, length);
  }

  @Override
  public void close() throws IllegalAccessException {
    hook.set(files, stock);
  }
}
