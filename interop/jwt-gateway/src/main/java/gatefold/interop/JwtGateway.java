package gatefold.interop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpMethod;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.server.SecurityWebFilterChain;

@SpringBootApplication
public class JwtGateway {
  public static void main(String[] args) {
    SpringApplication.run(JwtGateway.class, args);
  }

  /** The same rules as in test/routing/security/cases.ts. */
  @Bean
  SecurityWebFilterChain rules(ServerHttpSecurity http) {
    return http.csrf(csrf -> csrf.disable())
        .authorizeExchange(rules -> rules
            .pathMatchers("/public/**").permitAll()
            .pathMatchers("/closed/**").denyAll()
            .pathMatchers(HttpMethod.POST, "/orders/**").hasAnyAuthority("SCOPE_write", "SCOPE_all")
            .anyExchange().authenticated())
        .oauth2ResourceServer(server -> server.jwt(Customizer.withDefaults()))
        .build();
  }
}
