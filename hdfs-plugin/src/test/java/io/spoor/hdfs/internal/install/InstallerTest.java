package io.spoor.hdfs.internal.install;

import static io.spoor.hdfs.internal.install.FakeHost.property;
import static io.spoor.hdfs.internal.install.FakeHost.site;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.install.Changes.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.server.blockmanagement.AvailableSpaceRackFaultTolerantBlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InstallerTest {
  private static final String BY_SPACE =
      AvailableSpaceRackFaultTolerantBlockPlacementPolicy.class.getName();
  private static final String OTHER = BlockPlacementPolicyDefault.class.getName();

  private FakeHost fake;

  @BeforeEach
  void create(@TempDir Path root) throws IOException {
    fake = new FakeHost(root);
    fake.write("");
  }

  private void refuses(ThrowingCallable command, String cause) throws IOException {
    Map<Path, String> before = fake.contents();
    assertThatThrownBy(command).hasMessageContaining(cause);
    assertThat(fake.contents()).isEqualTo(before);
  }

  @Test
  void itBuildsOnWhatIsThereAndASecondRunOrAnUpgradeLeavesTheFileAlone() throws IOException {
    String body =
        property(Keys.PLACEMENT, BY_SPACE)
            + property(Keys.STREAMS, 100)
            + property(Keys.MULTIPLIER, "4<!-- since May -->");
    fake.write(body);
    Map<Path, String> before = fake.contents();
    fake.install();
    assertThat(fake.site)
        .hasContent(
            site(
                body.replace(BY_SPACE, Keys.POLICY).replace(">4<", ">10<")
                    + property(Keys.PLUGINS, SpoorDataNodePlugin.class.getName())
                    + property(Keys.HARD, 100)
                    + property(Keys.WRAPPED, BY_SPACE)));
    assertThat(fake.conf.resolve("hdfs-site.xml.before-spoor")).hasContent(site(body));
    Map<Path, String> installed = fake.contents();
    assertThat(fake.install().link()).isFalse();
    assertThat(fake.contents()).isEqualTo(installed);

    fake.unpack("spoor-2");
    assertThat(fake.install().settings()).isEmpty();
    installed.put(fake.host.link(), "to " + fake.root.resolve("spoor-2/shellprofile.d/spoor.sh"));
    assertThat(fake.contents()).isEqualTo(installed);
    fake.uninstall();
    assertThat(fake.contents()).isEqualTo(before);
  }

  @Test
  void uninstallKeepsWhatTheOperatorHasChanged() throws IOException {
    fake.write(property(Keys.PLACEMENT, BY_SPACE));
    fake.install();
    fake.edit(">32<", ">48<");
    fake.edit(Keys.PLUGIN, Keys.PLUGIN + ", a.B");
    fake.edit(BY_SPACE, OTHER);
    fake.edit("</configuration>", property("dfs.replication", 2) + "</configuration>");
    String edited = Files.readString(fake.site);
    assertThat(fake.uninstall().kept()).containsExactly(new Setting(Keys.STREAMS, "48", "48"));
    assertThat(fake.site)
        .hasContent(
            site(
                property(Keys.PLACEMENT, OTHER)
                    + property(Keys.PLUGINS, "a.B")
                    + property(Keys.STREAMS, 48)
                    + property("dfs.replication", 2)));
    assertThat(fake.conf.resolve("hdfs-site.xml.with-spoor")).hasContent(edited);
  }

  @Test
  void aSecondInstallMendsALoweredLimitAndUninstallReturnsToIt() throws IOException {
    fake.install();
    fake.edit(">32<", ">8<");
    assertThat(fake.install().settings()).containsExactly(new Setting(Keys.STREAMS, "8", "32"));
    assertThat(fake.conf.resolve("hdfs-site.xml.before-spoor")).hasContent(site(""));
    fake.uninstall();
    assertThat(fake.site).hasContent(site(property(Keys.STREAMS, 8)));
  }

  @Test
  void anInstallationByHandLosesItsClassesOrKeepsItsJar() throws IOException {
    String limit = property(Keys.STREAMS, 32);
    String coder = property("io.erasurecode.codec.rs.rawcoders", "rs_spoor,rs_java");
    fake.write(
        property(Keys.PLUGINS, Keys.PLUGIN)
            + limit
            + property(Keys.PLACEMENT, Keys.POLICY)
            + property(Keys.WRAPPED, "no.Such")
            + coder);
    fake.install();
    refuses(fake::uninstall, "names rs_spoor, which needs spoor.jar");
    fake.edit(coder, "");
    refuses(fake::uninstall, "no.Such, which is not on this host's class path");
    fake.edit("no.Such", "");
    fake.uninstall();
    assertThat(fake.site).hasContent(site(limit + property(Keys.WRAPPED, "")));
    assertThat(fake.host.link()).doesNotExist();
  }

  @Test
  void aManagedFileThatHasTheSettingsGetsItsLinkAndKeepsIt() throws IOException {
    StringBuilder body = new StringBuilder("<!-- Managed by Puppet -->\n");
    fake.write(body.toString());
    for (Setting setting : new Installer(fake.host).changes().settings()) {
      body.append(property(setting.key(), setting.after()));
    }
    fake.write(body.toString());
    assertThat(fake.install().link()).isTrue();
    refuses(fake::uninstall, "belongs to a configuration manager");
  }

  @Test
  void noClassIsNamedUnlessTheDaemonsWillFindThisJar() throws IOException {
    fake.readsProfiles = false;
    refuses(fake::install, "'hdfs classpath' does not show");
    fake.readsProfiles = true;
    FakeHost.chmod(fake.host.release(), "rwx------");
    FakeHost.chmod(fake.host.jar(), "rw-r-----");
    refuses(fake::install, "cannot read " + fake.host.release() + ", " + fake.host.jar() + ":");
    FakeHost.chmod(fake.host.jar(), "rw-r--r--");
    FakeHost.chmod(fake.host.release(), "rwxr-xr-x");
    Host lasting = fake.host;
    Path passing =
        Files.createSymbolicLink(
            Path.of("/var/tmp", UUID.randomUUID().toString()), lasting.release());
    try {
      fake.host = new Host(passing, fake.conf, lasting.classPath());
      refuses(fake::install, "/var/tmp gets emptied");
    } finally {
      Files.delete(passing);
    }
    fake.host = lasting;
    Path elsewhere = Files.createDirectory(fake.root.resolve("elsewhere"));
    Files.copy(fake.site, elsewhere.resolve("hdfs-site.xml"));
    fake.before = elsewhere + ":";
    refuses(fake::install, "the daemons read the site file in " + elsewhere);

    fake.before = "";
    fake.install();
    fake.before = fake.host.jar().getParent() + "/*:";
    fake.unpack("spoor-2");
    refuses(fake::install, "the daemons would load " + fake.root.resolve("spoor-1/lib/spoor.jar"));
  }

  @Test
  void aLinkIsWrittenThroughAndEachFileHasTheOldOnesRights() throws IOException {
    Path real = Files.move(fake.site, fake.root.resolve("real.xml"));
    Files.createSymbolicLink(fake.site, Path.of("../real.xml"));
    FakeHost.chmod(real, "rw-r-----");
    if (Files.getAttribute(real, "unix:uid").equals(0)) {
      Files.setAttribute(real, "unix:uid", 1234);
      Files.setAttribute(real, "unix:gid", 4321);
    }
    Map<String, Object> rights = Files.readAttributes(real, "unix:uid,gid,mode");
    Path second = Files.createLink(fake.root.resolve("second.xml"), real);
    refuses(fake::install, "a second hard link");
    Files.delete(second);
    fake.install();
    assertThat(fake.site).isSymbolicLink();
    assertThat(real).content().contains(Keys.POLICY);
    for (Path file : List.of(real, fake.conf.resolve("hdfs-site.xml.before-spoor"))) {
      assertThat(Files.readAttributes(file, "unix:uid,gid,mode")).isEqualTo(rights);
    }
  }

  @Test
  void aFileThatChangesMeanwhileIsNotOverwritten() throws IOException {
    Installer installer = new Installer(fake.host);
    fake.write(property("a", "b"));
    assertThatThrownBy(installer::apply).hasMessageContaining("has been changed meanwhile");
    assertThat(fake.site).hasContent(site(property("a", "b")));
  }

  @Test
  void aMissingFileIsMadeAndRemovedAgain() throws IOException {
    Path core = Files.move(fake.site, fake.root.resolve("core-site.xml"));
    refuses(fake::install, "holds no site file");
    Files.move(core, fake.conf.resolve("core-site.xml"));
    Map<Path, String> before = fake.contents();
    fake.install();
    assertThat(fake.read().get(Keys.PLUGINS)).isEqualTo(Keys.PLUGIN);
    fake.uninstall();
    assertThat(fake.contents()).isEqualTo(before);
  }

  @Test
  void theReceiptOfVersion1IsRead() throws IOException {
    fake.write(property(Keys.STREAMS, 32) + property(Keys.HARD, 64));
    Files.writeString(Receipt.in(fake.conf), "{\"version\": 1");
    refuses(fake::uninstall, "spoor-install.json is damaged");
    Files.writeString(
        Receipt.in(fake.conf),
        """
        {"version": 1, "wrapped": "", "madeFile": false, "madeFolder": true, "edits": [
          {"key": "dfs.namenode.replication.max-streams", "was": "<value> 4 </value>", "now": "<value>32</value>"},
          {"key": "dfs.namenode.replication.max-streams-hard-limit", "was": "", "now": "<value>64</value>"}]}
        """);
    fake.uninstall();
    assertThat(fake.site).hasContent(site(property(Keys.STREAMS, " 4 ")));
  }

  @ParameterizedTest
  @CsvSource({
    "[SSD]file://ROOT/none, true",
    "'ROOT/none,[DISK] ROOT/used', false",
    "ROOT/${node}, false"
  })
  void aHostIsUnusedOnlyIfThatIsCertain(String directories, boolean unused) throws IOException {
    Files.createDirectories(fake.root.resolve("used/current"));
    Configuration conf = new Configuration(false);
    conf.set("dfs.datanode.data.dir", directories.replace("ROOT", fake.root.toString()));
    assertThat(new Storage(conf).isUnused()).isEqualTo(unused);
  }
}
