# shellcheck shell=bash
# Link this file into $HADOOP_CONF_DIR/shellprofile.d. It puts spoor.jar on the class path of every
# Hadoop command and daemon, and adds "hdfs spoor". A copy, unlike a link, needs SPOOR_HOME.

_spoor_jar=${SPOOR_HOME:-$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")}/lib/spoor.jar

hadoop_add_profile spoor

function _spoor_hadoop_classpath {
  if [[ -f $_spoor_jar ]]; then
    hadoop_add_classpath "$_spoor_jar"
  else
    hadoop_error "WARNING: no $_spoor_jar. Set SPOOR_HOME to the unpacked Spoor release."
  fi
}

if [[ ${HADOOP_SHELL_EXECNAME:-} == hdfs ]]; then
  hadoop_add_subcommand spoor admin "check, watch and control trace repair"

  function hdfs_subcommand_spoor {
    # shellcheck disable=SC2034 # The hdfs script reads it.
    HADOOP_CLASSNAME=io.spoor.hdfs.internal.cli.Main
  }
fi
