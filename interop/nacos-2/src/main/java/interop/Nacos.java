package interop;

import com.alibaba.nacos.core.code.ControllerMethodsCache;
import com.alibaba.nacos.core.remote.grpc.GrpcClusterServer;
import com.alibaba.nacos.core.remote.grpc.GrpcSdkServer;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.web.servlet.ServletComponentScan;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.annotation.EnableScheduling;

@SpringBootApplication(scanBasePackages = "com.alibaba.nacos")
@ServletComponentScan("com.alibaba.nacos")
@EnableScheduling
public class Nacos {
  public static void main(String[] args) {
    System.setProperty("nacos.standalone", "true");
    System.setProperty("nacos.home", System.getProperty("user.dir"));
    var context = new SpringApplicationBuilder(Nacos.class).initializers(LoopbackOnly::withoutUdp).run(args);

    // Nacos checks tokens only for the controllers that its console, left out here, has listed.
    var guarded = context.getBean(ControllerMethodsCache.class);
    guarded.initClassMethod("com.alibaba.nacos.naming.controllers");
    guarded.initClassMethod("com.alibaba.nacos.config.server.controller");
    System.out.println("Nacos is ready");
  }

  // These two would listen on every interface, and only HTTP is under test.

  @Bean
  GrpcSdkServer grpcSdkServer() {
    return new GrpcSdkServer() {
      @Override
      public void startServer() {}
    };
  }

  @Bean
  GrpcClusterServer grpcClusterServer() {
    return new GrpcClusterServer() {
      @Override
      public void startServer() {}
    };
  }
}
