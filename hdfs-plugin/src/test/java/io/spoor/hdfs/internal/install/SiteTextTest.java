package io.spoor.hdfs.internal.install;

import static io.spoor.hdfs.internal.install.FakeHost.property;
import static io.spoor.hdfs.internal.install.FakeHost.site;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.spoor.hdfs.SpoorPlacementPolicy;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Site files as people keep them. */
class SiteTextTest {
  private static final String INCLUDE =
      "  <xi:include xmlns:xi='http://www.w3.org/2001/XInclude' href='more.xml'/>\n";
  private static final String USUAL =
      site("  <!-- Größe -->\n" + property(Keys.PLUGINS, "a.B") + property(Keys.STREAMS, 4));

  private FakeHost fake;

  @BeforeEach
  void create(@TempDir Path root) throws IOException {
    fake = new FakeHost(root);
  }

  private static String declared(String encoding) {
    return USUAL.replace("1.0\"", "1.0\" encoding=\"" + encoding + "\"");
  }

  private static String isFinal(String key, Object value) {
    return property(key, value).replace("</value>", "</value><final>true</final>");
  }

  /** The text, its encoding, and the plugins that it lists. */
  static Stream<Arguments> sound() {
    return Stream.of(
        arguments("\ufeff" + USUAL.replace("\n", "\r\n"), "UTF-8", "a.B"),
        arguments(declared("ISO-8859-1"), "ISO-8859-1", "a.B"),
        arguments("\ufeff" + declared("UTF-16"), "UTF-16LE", "a.B"),
        arguments("\ufeff" + USUAL, "UTF-16BE", "a.B"),
        arguments("<!-- <configuration/> --><configuration />", "UTF-8", ""),
        arguments(USUAL.replaceAll("\n *", ""), "UTF-8", "a.B"),
        arguments(
            site("<!--\n" + property(Keys.PLUGINS, "old.One") + "-->\n")
                + "<!-- </configuration> -->",
            "UTF-8",
            ""),
        arguments(
            site(
                "<property value = 'a.B,' name='dfs.datanode.plugins' tag='a>b'/>\n"
                    + "<property name=\"dfs.max-repl-streams\" value=\"0x4\"></property>"),
            "UTF-8",
            "a.B"),
        arguments(
            site(
                property(Keys.PLUGINS, "old.One")
                    + property(Keys.PLUGINS, "\n      a.B,\n      <!-- c.D, -->\n      e.F\n    ")
                    + property(Keys.PLUGINS, "")
                    + property(Keys.STREAMS, 100)
                    + property(Keys.STREAMS, "<![CDATA[ 3 ]]>")),
            "UTF-8",
            "a.B e.F"),
        arguments(
            site(
                property(Keys.PLUGINS, "").replace("<value></value>", "<value />")
                    + property(Keys.PLACEMENT, "")
                    + "<property><name>%s</name></property>".formatted(Keys.HARD)),
            "UTF-8",
            ""),
        arguments(
            "<!DOCTYPE configuration [<!-- it's --><!ENTITY few '<!-- > -->4'>"
                + "<!ENTITY more SYSTEM 'entity.xml'>]><configuration>&more;"
                + property(Keys.STREAMS, "&few;")
                + "</configuration>",
            "UTF-8",
            ""),
        arguments(
            site(INCLUDE + property(Keys.PLUGINS, "${env.SPOOR_UNSET:-}") + isFinal(Keys.HARD, 64)),
            "UTF-8",
            ""),
        arguments(
            site(
                "<!-- Put site-specific property overrides in this file. -->\n"
                    + property("a", "<![CDATA[</configuration><!-- managed by Puppet -->]]>")
                    + "<!-- Quotas are managed by the storage team. -->\n"),
            "UTF-8",
            ""));
  }

  @ParameterizedTest
  @MethodSource("sound")
  void hadoopReadsTheSettingsAndUninstallGivesEachByteBack(
      String text, String encoding, String plugins) throws IOException {
    Files.write(fake.site, text.getBytes(Charset.forName(encoding)));
    Files.writeString(fake.conf.resolve("more.xml"), site(property("dfs.replication", 2)));
    Files.writeString(fake.conf.resolve("entity.xml"), property("dfs.replication", 2));
    Map<Path, String> before = fake.contents();
    fake.install();
    Configuration read = fake.read();
    assertThat(read.getTrimmedStrings(Keys.PLUGINS))
        .containsExactly((plugins + " " + Keys.PLUGIN).strip().split(" "));
    assertThat(Stream.of(Keys.STREAMS, Keys.HARD, Keys.MULTIPLIER, Keys.PLACEMENT).map(read::get))
        .containsExactly("32", "64", "10", SpoorPlacementPolicy.class.getName());
    String now = Files.readString(fake.site, Charset.forName(encoding));
    assertThat(new SiteText(now).comments(false)).isEqualTo(new SiteText(text).comments(false));
    assertThat(now.contains("\r\n") && now.replace("\r\n", "").contains("\n")).isFalse();
    fake.uninstall();
    assertThat(fake.contents()).isEqualTo(before);
  }

  /** The bodies of hdfs-site.xml, core-site.xml and more.xml; and the cause. */
  static Stream<Arguments> refused() {
    String low = property(Keys.STREAMS, 4);
    return Stream.of(
        arguments(isFinal(Keys.STREAMS, 4), "", "", "max-streams is final in hdfs-site.xml"),
        arguments(low, isFinal(Keys.STREAMS, 4), "", "max-streams is final in core-site.xml"),
        arguments("", property(Keys.PLUGINS, "a.B"), "", "plugins comes from core-site.xml"),
        arguments(INCLUDE, "", low, "comes from a file that hdfs-site.xml includes"),
        arguments(low + INCLUDE, "", low, "comes from a file that hdfs-site.xml includes"),
        arguments(property(Keys.STREAMS, "${n}"), "", "", "comes from the variable ${n}"),
        arguments(property(Keys.STREAMS, "1k"), "", "", "cannot read as a number"),
        arguments("<!-- Ansible managed -->", "", "", "a comment says 'Ansible managed'"),
        arguments("<property>", "", "", "Hadoop cannot load the site files"));
  }

  @ParameterizedTest
  @MethodSource("refused")
  void aRefusalNamesItsCauseAndChangesNothing(String hdfs, String core, String more, String cause)
      throws IOException {
    fake.write(hdfs);
    Files.writeString(fake.conf.resolve("core-site.xml"), site(core));
    Files.writeString(fake.conf.resolve("more.xml"), site(more));
    Map<Path, String> before = fake.contents();
    assertThatThrownBy(fake::install).hasMessageContaining(cause);
    assertThat(fake.contents()).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({
    "/etc/site.xml, Autogenerated by Cloudera Manager, true",
    "/etc/site.xml, ### This file is managed by Puppet. ###, true",
    "/etc/site.xml, Generated by Chef for nn1; local changes will be lost, true",
    "/etc/site.xml, {{ ansible_managed }}, true",
    "/etc/site.xml, DO NOT EDIT, true",
    "/conf/..2025_03_01_10_00_00.123/hdfs-site.xml, '', true",
    "/etc/hadoop/3.3.6/0/hdfs-site.xml, '', true",
    "/etc/site.xml, Do not modify this file directly. Instead copy entries, false",
    "/etc/site.xml, Licensed under the Apache License; you may not use this file, false"
  })
  void aManagerIsKnownByItsBannerOrItsPlace(String file, String comment, boolean managed) {
    SiteText text = new SiteText("<!--" + comment + "--><configuration/>");
    assertThat(Managers.sign(Path.of(file), text, agent -> true).isPresent()).isEqualTo(managed);
  }
}
