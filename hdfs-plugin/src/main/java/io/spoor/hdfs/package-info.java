/** The DataNode plugin. Packages below {@code internal} are not API, and change without notice. */
@NullMarked
package io.spoor.hdfs;

import org.jspecify.annotations.NullMarked;
