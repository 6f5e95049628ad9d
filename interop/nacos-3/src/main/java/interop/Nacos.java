package interop;

import com.alibaba.nacos.NacosServerBasicApplication;
import com.alibaba.nacos.NacosServerWebApplication;
import com.alibaba.nacos.core.listener.startup.NacosStartUp;
import com.alibaba.nacos.core.listener.startup.NacosStartUpManager;
import com.alibaba.nacos.sys.env.DeploymentType;
import com.alibaba.nacos.sys.env.EnvUtil;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;

public class Nacos {
  public static void main(String[] args) {
    System.setProperty("nacos.standalone", "true");
    System.setProperty("nacos.home", System.getProperty("user.dir"));
    System.setProperty("nacos.remote.grpc.listen.ip", "127.0.0.1");
    EnvUtil.setDeploymentType(DeploymentType.SERVER);

    NacosStartUpManager.start(NacosStartUp.CORE_START_UP_PHASE);
    var core = new SpringApplicationBuilder(NacosServerBasicApplication.class)
        .web(WebApplicationType.NONE)
        .initializers(LoopbackOnly::withoutUdp)
        .run(args);
    NacosStartUpManager.start(NacosStartUp.WEB_START_UP_PHASE);
    new SpringApplicationBuilder(NacosServerWebApplication.class).parent(core).run(args);
    System.out.println("Nacos is ready");
  }
}
