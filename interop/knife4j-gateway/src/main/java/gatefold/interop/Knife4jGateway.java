package gatefold.interop;

import java.nio.charset.StandardCharsets;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.core.Ordered;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** A gateway that lists its documents with Knife4j, and leaves its prefixes in the services' paths. */
@SpringBootApplication
public class Knife4jGateway {
  public static void main(String[] args) {
    SpringApplication.run(Knife4jGateway.class, args);
  }

  /** Refuses a call that has no token with status 200, and the real status in the body. Documents are open. */
  @Component
  static class RequireToken implements GlobalFilter, Ordered {
    @Override
    public Mono<Void> filter(ServerWebExchange exchange, GatewayFilterChain chain) {
      var request = exchange.getRequest();
      boolean hasToken = "Bearer reader".equals(request.getHeaders().getFirst("Authorization"));
      if (hasToken || request.getPath().value().endsWith("/v3/api-docs")) return chain.filter(exchange);
      var response = exchange.getResponse();
      response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
      byte[] body = "{\"code\":401}".getBytes(StandardCharsets.UTF_8);
      return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
    }

    @Override
    public int getOrder() {
      return -100;
    }
  }
}
