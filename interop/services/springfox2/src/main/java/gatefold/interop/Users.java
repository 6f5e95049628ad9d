package gatefold.interop;

import io.swagger.annotations.ApiOperation;
import javax.servlet.http.HttpServletRequest;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.*;
import springfox.documentation.swagger2.annotations.EnableSwagger2;

@SpringBootApplication
@EnableSwagger2
@RestController
public class Users {
  public static class User {
    public String name;
  }

  public static class Call {
    public String path;
  }

  public static void main(String[] args) {
    SpringApplication.run(Users.class, args);
  }

  @ApiOperation("List users")
  @GetMapping("/users")
  public Call list(HttpServletRequest request) {
    return describe(request);
  }

  @ApiOperation("Get a user")
  @GetMapping("/users/{id}")
  public Call get(@PathVariable long id, HttpServletRequest request) {
    return describe(request);
  }

  @ApiOperation("Create a user")
  @PostMapping("/users")
  public Call create(@RequestBody User user, HttpServletRequest request) {
    return describe(request);
  }

  private static Call describe(HttpServletRequest request) {
    Call call = new Call();
    call.path = request.getRequestURI();
    return call;
  }
}
