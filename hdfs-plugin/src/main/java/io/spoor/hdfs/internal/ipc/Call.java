package io.spoor.hdfs.internal.ipc;

/**
 * What the plugin on a DataNode can be asked. {@link NodeClient} gives each question and answer.
 */
public enum Call {
  LOCATE,
  DESCRIBE,
  CONFIGURE,
  REBUILD,
  CLAIM,
  NOTES,
  WRITTEN,
  HOLDS,
  SUSPECTS,
  DISCARD,
  ACCEPT,
  COPYING,
  GUARD
}
