package io.spoor.hdfs.internal.node;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.ipc.Call;
import io.spoor.hdfs.internal.ipc.Claim;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.Discard;
import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.ipc.Written;
import io.spoor.hdfs.internal.wire.SpoorProtocol;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HDFSPolicyProvider;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.ipc.Server;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.Service;
import org.apache.hadoop.thirdparty.protobuf.BlockingService;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.FileDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.MethodDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.DescriptorProtos.ServiceDescriptorProto;
import org.apache.hadoop.thirdparty.protobuf.Descriptors.DescriptorValidationException;
import org.apache.hadoop.thirdparty.protobuf.Descriptors.FileDescriptor;
import org.apache.hadoop.thirdparty.protobuf.Descriptors.MethodDescriptor;
import org.apache.hadoop.thirdparty.protobuf.Descriptors.ServiceDescriptor;
import org.apache.hadoop.thirdparty.protobuf.Message;
import org.apache.hadoop.thirdparty.protobuf.RpcController;
import org.apache.hadoop.thirdparty.protobuf.ServiceException;
import org.apache.hadoop.thirdparty.protobuf.StringValue;

/**
 * Serves {@link SpoorProtocol}. The service is described at run time, because generated code would
 * tie the jar to one of the protobuf versions that Hadoop's releases bundle.
 */
final class Endpoint implements BlockingService {
  private static final String ACL_KEY = "security.spoor.protocol.acl";
  private static final Gson JSON = new Gson();

  private final SpoorNode spoor;
  private final Configuration conf;
  private final ServiceDescriptor descriptor;

  private Endpoint(SpoorNode spoor, Configuration conf) throws DescriptorValidationException {
    this.spoor = spoor;
    this.conf = conf;
    FileDescriptor wrappers = StringValue.getDescriptor().getFile();
    String text = "." + StringValue.getDescriptor().getFullName();
    MethodDescriptorProto.Builder call =
        MethodDescriptorProto.newBuilder().setName("call").setInputType(text).setOutputType(text);
    FileDescriptorProto file =
        FileDescriptorProto.newBuilder()
            .setName("spoor.proto")
            .addDependency(wrappers.getName())
            .addService(ServiceDescriptorProto.newBuilder().setName("Spoor").addMethod(call))
            .build();
    descriptor =
        FileDescriptor.buildFrom(file, new FileDescriptor[] {wrappers}).getServices().get(0);
  }

  static void register(DataNode node, SpoorNode spoor) throws DescriptorValidationException {
    Configuration conf = node.getConf();
    node.ipcServer.addProtocol(
        RPC.RpcKind.RPC_PROTOCOL_BUFFER, SpoorProtocol.class, new Endpoint(spoor, conf));
    if (conf.getBoolean(CommonConfigurationKeysPublic.HADOOP_SECURITY_AUTHORIZATION, false)) {
      node.ipcServer.refreshServiceAcl(
          conf,
          new HDFSPolicyProvider() {
            @Override
            public Service[] getServices() {
              return Stream.concat(
                      Arrays.stream(super.getServices()),
                      Stream.of(new Service(ACL_KEY, SpoorProtocol.class)))
                  .toArray(Service[]::new);
            }
          });
    }
  }

  @Override
  public Message callBlockingMethod(
      MethodDescriptor method, RpcController controller, Message request) throws ServiceException {
    try {
      String[] words = ((StringValue) request).getValue().split(" ", 2);
      Object answer = answer(Call.valueOf(words[0]), words[words.length - 1]);
      return StringValue.newBuilder().setValue(JSON.toJson(answer)).build();
    } catch (IOException | IllegalArgumentException e) {
      throw new ServiceException(e);
    }
  }

  private Object answer(Call call, String request) throws IOException {
    return switch (call) {
      case LOCATE -> spoor.port();
      case DESCRIBE -> spoor.report();
      case GUARD -> spoor.guardGap();
      case CONFIGURE -> {
        checkSuperuser("change Spoor's settings");
        spoor.configure(JSON.fromJson(request, new TypeToken<Map<String, String>>() {}));
        yield spoor.report();
      }
      case REBUILD -> {
        checkSuperuser("order a rebuild");
        yield spoor.copies().submit(JSON.fromJson(request, CopyOrder.class));
      }

      case CLAIM -> {
        checkSuperuser("claim a block");
        yield spoor.claim(JSON.fromJson(request, Claim.class));
      }
      case NOTES -> notes(JSON.fromJson(request, Notes.class));
      case ACCEPT -> {
        checkSuperuser("accept a rebuild");
        spoor.suspects().accept(JSON.fromJson(request, Suspect.class));
        yield true;
      }
      case COPYING -> {
        checkSuperuser("list transfers");
        yield TransferPort.isCopying(JSON.fromJson(request, String.class));
      }
      case DISCARD -> {
        checkSuperuser("discard a block");
        Discard block = JSON.fromJson(request, Discard.class);
        spoor.copies().discard(block);
        yield block;
      }
      case WRITTEN -> spoor.projections().written(JSON.fromJson(request, Written.Question.class));
      case HOLDS -> spoor.projections().holds(JSON.fromJson(request, Written.Question.class));
      case SUSPECTS -> suspects(JSON.fromJson(request, Suspect.Question.class));
    };
  }

  private Notes notes(Notes given) throws IOException {
    if (given.scrub() != null) {
      checkSuperuser("leave notes");
    }
    return spoor.notes().swap(given);
  }

  private Suspect.Answer suspects(Suspect.Question question) throws IOException {
    if (!question.settled().isEmpty()) {
      checkSuperuser("close a finding");
      question.settled().forEach(group -> spoor.suspects().forget(question.pool(), group));
    }
    return new Suspect.Answer(
        spoor.suspects().of(question.kinds()).stream()
            .filter(suspect -> suspect.pool().equals(question.pool()))
            .toList());
  }

  /** The NameNode's rule: the daemon's own short name, or a member of the supergroup. */
  private void checkSuperuser(String deed) throws IOException {
    UserGroupInformation caller = Server.getRemoteUser();
    String supergroup =
        conf.get(
            DFSConfigKeys.DFS_PERMISSIONS_SUPERUSERGROUP_KEY,
            DFSConfigKeys.DFS_PERMISSIONS_SUPERUSERGROUP_DEFAULT);
    boolean allowed =
        !conf.getBoolean(
                DFSConfigKeys.DFS_PERMISSIONS_ENABLED_KEY,
                DFSConfigKeys.DFS_PERMISSIONS_ENABLED_DEFAULT)
            || (caller != null
                && (caller
                        .getShortUserName()
                        .equals(UserGroupInformation.getLoginUser().getShortUserName())
                    || Arrays.asList(caller.getGroupNames()).contains(supergroup)));
    if (!allowed) {
      throw new AccessControlException("only the HDFS superuser can " + deed);
    }
  }

  @Override
  public ServiceDescriptor getDescriptorForType() {
    return descriptor;
  }

  @Override
  public Message getRequestPrototype(MethodDescriptor method) {
    return StringValue.getDefaultInstance();
  }

  @Override
  public Message getResponsePrototype(MethodDescriptor method) {
    return StringValue.getDefaultInstance();
  }
}
