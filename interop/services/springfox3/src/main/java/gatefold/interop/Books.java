package gatefold.interop;

import io.swagger.annotations.ApiOperation;
import javax.servlet.http.HttpServletRequest;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.*;

@SpringBootApplication
@RestController
public class Books {
  public static class Book {
    public String title;
  }

  public static class Call {
    public String path;
  }

  public static void main(String[] args) {
    SpringApplication.run(Books.class, args);
  }

  @ApiOperation("List books")
  @GetMapping("/books")
  public Call list(HttpServletRequest request) {
    return describe(request);
  }

  @ApiOperation("Get a book")
  @GetMapping("/books/{id}")
  public Call get(@PathVariable long id, HttpServletRequest request) {
    return describe(request);
  }

  @ApiOperation("Create a book")
  @PostMapping("/books")
  public Call create(@RequestBody Book book, HttpServletRequest request) {
    return describe(request);
  }

  private static Call describe(HttpServletRequest request) {
    Call call = new Call();
    call.path = request.getRequestURI();
    return call;
  }
}
