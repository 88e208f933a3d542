/**
 * The DataNode plugin and the NameNode's placement policy. Packages below {@code internal} are not
 * API, and change without notice.
 */
@NullMarked
package io.spoor.hdfs;

import org.jspecify.annotations.NullMarked;
