package io.spoor.cluster.support;

import io.spoor.cluster.embedded.InjectedOrder;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Comparator;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One cluster of 17 DataNodes that takes injected orders, for every class that is marked {@link
 * Use}. Those classes run first, and each finds the plugins freshly started.
 *
 * <p>The cluster stops before any other class runs, since a second NameNode in one JVM would
 * replace the first one's erasure-coding policies. JUnit finds this class by
 * junit-platform.properties.
 */
public final class SharedCluster implements BeforeAllCallback, ClassOrderer {
  private static ClusterFixture fixture;

  /** Marks a class that calls {@link #get}. It must leave every DataNode running. */
  @Retention(RetentionPolicy.RUNTIME)
  public @interface Use {}

  public static ClusterFixture get() {
    return Objects.requireNonNull(fixture, "mark the class with @SharedCluster.Use");
  }

  @Override
  public void orderClasses(ClassOrdererContext context) {
    context
        .getClassDescriptors()
        .sort(
            Comparator.<ClassDescriptor, Boolean>comparing(test -> !test.isAnnotated(Use.class))
                .thenComparing(test -> test.getTestClass().getName()));
  }

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    if (!context.getRequiredTestClass().isAnnotationPresent(Use.class)) {
      stop();
    } else if (fixture == null) {
      Configuration conf = InjectedOrder.configuration();
      conf.set(DFSConfigKeys.DFS_DATANODE_DISK_CHECK_MIN_GAP_KEY, "0ms");
      fixture = new ClusterFixture(conf, 17);
      context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .put(SharedCluster.class, (AutoCloseable) SharedCluster::stop);
    } else {
      fixture.restartPlugins();
    }
  }

  private static void stop() throws IOException {
    if (fixture != null) {
      fixture.close();
      fixture = null;
    }
  }
}
