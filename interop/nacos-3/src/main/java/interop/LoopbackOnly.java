package interop;

import com.alibaba.nacos.naming.remote.udp.UdpConnector;
import io.grpc.ServerBuilder;
import io.grpc.ServerProvider;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.net.InetSocketAddress;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.objenesis.SpringObjenesis;

/** Nacos has no setting for the address of its Raft port or its UDP socket, which would take every interface. */
public class LoopbackOnly extends ServerProvider {
  static void withoutUdp(ConfigurableApplicationContext context) {
    context.addBeanFactoryPostProcessor(beans -> ((AbstractBeanDefinition) beans.getBeanDefinition("udpConnector"))
        .setInstanceSupplier(() -> new SpringObjenesis().newInstance(UdpConnector.class)));
  }

  @Override
  protected ServerBuilder<?> builderForPort(int port) {
    return NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", port));
  }

  @Override
  protected boolean isAvailable() {
    return true;
  }

  @Override
  protected int priority() {
    return 10;
  }
}
