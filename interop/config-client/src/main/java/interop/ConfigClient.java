package interop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.core.env.Environment;

/** Prints the values of rank.key0, rank.key1 and so on, and ends. */
@SpringBootApplication
public class ConfigClient {
  public static void main(String[] args) {
    Environment environment = SpringApplication.run(ConfigClient.class, args).getEnvironment();
    for (int index = 0; environment.containsProperty("rank.key" + index); index++) {
      System.out.println("winner: " + environment.getProperty("rank.key" + index));
    }
  }
}
