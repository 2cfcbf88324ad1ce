import static com.github.tomakehurst.wiremock.client.WireMock.*;
import static com.github.tomakehurst.wiremock.stubbing.StubImport.stubImport;

import com.github.tomakehurst.wiremock.client.*;
import com.github.tomakehurst.wiremock.common.*;
import com.github.tomakehurst.wiremock.global.GlobalSettings;
import com.github.tomakehurst.wiremock.http.*;
import com.github.tomakehurst.wiremock.matching.*;
import com.github.tomakehurst.wiremock.recording.*;
import com.github.tomakehurst.wiremock.stubbing.*;
import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.function.Function;

/**
 * Drives the server on the given port with WireMock's own client, and prints what each exercise
 * gave. The test compares the output for apimock with that for WireMock.
 */
public class Exercises {
  static final UUID ID = UUID.fromString("3b0e7c1a-52d4-4f6e-9a80-c1d2e3f4a5b6");
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  static String origin;
  static String upstream;
  static HttpAdminClient admin;

  interface Action {
    void run() throws Exception;
  }

  public static void main(String[] args) throws Exception {
    int port = Integer.parseInt(args[0]);
    origin = "http://127.0.0.1:" + port;
    configureFor("127.0.0.1", port);
    admin = new HttpAdminClient("127.0.0.1", port);
    HttpServer backend = startBackend();
    try {
      if (args.length > 1) {
        additions();
        return;
      }
      requests();
      responses();
      mappings();
      journal();
      scenariosAndSettings();
      recording();
    } finally {
      backend.stop(0);
    }
  }

  static HttpServer startBackend() throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/", exchange -> {
      byte[] body = ("from " + exchange.getRequestURI()).getBytes();
      exchange.getResponseHeaders().add("Content-Type", "text/plain");
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
      exchange.close();
    });
    server.start();
    upstream = "http://127.0.0.1:" + server.getAddress().getPort();
    return server;
  }

  static void exercise(String name, Callable<Object> steps) {
    Object result;
    try {
      reset();
      result = steps.call();
    } catch (Throwable error) {
      result = "FAILED " + error;
    }
    System.out.println(name + " => " + String.valueOf(result).replaceAll("\\s+", " "));
  }

  static HttpResponse<String> send(String method, String url, String body, String... headers)
      throws Exception {
    var request = HttpRequest.newBuilder(URI.create(origin + url))
        .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) request.headers(headers);
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** Returns the body of a 200, and otherwise the status. */
  static String call(String method, String url, String body, String... headers) throws Exception {
    var response = send(method, url, body, headers);
    return response.statusCode() == 200 ? response.body() : "" + response.statusCode();
  }

  static String visit(String url, String... headers) throws Exception {
    return call("GET", url, "", headers);
  }

  /** Returns what the client threw, with the code that it read from an error. */
  static String thrown(Action action) {
    try {
      action.run();
      return "nothing";
    } catch (ClientError error) {
      var first = error.getErrors().first();
      boolean isUnread = String.valueOf(first.getDetail()).startsWith("Error parsing response");
      return isUnread ? "an unreadable error" : error.getClass().getSimpleName() + first.getCode();
    } catch (Throwable error) {
      return error.getClass().getSimpleName();
    }
  }

  static <T> List<Object> each(List<T> items, Function<T, Object> read) {
    return items.stream().map(read).toList();
  }

  static List<Object> urls(List<StubMapping> stubs) {
    return each(stubs, stub -> stub.getRequest().getUrl());
  }

  static List<Object> stubUrls() {
    return urls(listAllStubMappings().getMappings());
  }

  static List<Object> eventUrls(List<ServeEvent> events) {
    return each(events, event -> event.getRequest().getUrl());
  }

  static void matchesUrl(String name, MappingBuilder stub, String hit, String miss) {
    exercise(name, () -> {
      stubFor(stub.willReturn(ok("hit")));
      return List.of(visit(hit), visit(miss));
    });
  }

  static void matchesHeader(MappingBuilder stub, String header, String hit, String miss) {
    exercise("header " + header, () -> {
      stubFor(stub.willReturn(ok("hit")));
      return List.of(visit("/a", header, hit), visit("/a", header, miss));
    });
  }

  static void matchesBody(String name, ContentPattern<?> pattern, String hit, String miss) {
    exercise(name, () -> {
      stubFor(post("/a").withRequestBody(pattern).willReturn(ok("hit")));
      return List.of(call("POST", "/a", hit), call("POST", "/a", miss), stubUrls());
    });
  }

  static MappingBuilder withQuery(StringValuePattern pattern) {
    return get(urlPathEqualTo("/a")).withQueryParam("q", pattern);
  }

  static String upload() throws Exception {
    String body = "--b\r\nContent-Disposition: form-data; name=\"note\"\r\n\r\nhello\r\n--b--\r\n";
    return call("POST", "/a", body, "Content-Type", "multipart/form-data; boundary=b");
  }

  static void requests() {
    matchesUrl("url", get("/a?b=1"), "/a?b=1", "/a");
    matchesUrl("url regex", get(urlMatching("/a/\\d+")), "/a/1", "/a/b");
    matchesUrl("path regex", any(urlPathMatching("/a/.+")), "/a/1?b", "/a/");
    var template = get(urlPathTemplate("/a/{id}")).withPathParam("id", equalTo("1"));
    matchesUrl("path template", template, "/a/1", "/a/2");
    matchesUrl("GET or HEAD", getOrHead(urlEqualTo("/a")), "/a", "/b");
    matchesUrl("ignoring case", withQuery(equalToIgnoreCase("X")), "/a?q=x", "/a?q=y");
    matchesUrl("absent", withQuery(absent()), "/a", "/a?q=1");
    matchesUrl("or", withQuery(equalTo("1").or(absent())), "/a", "/a?q=2");
    matchesUrl("and", withQuery(containing("1").and(notContaining("2"))), "/a?q=1", "/a?q=12");
    matchesUrl("not", withQuery(not(matching("\\d"))), "/a?q=x", "/a?q=1");
    var date = withQuery(before("2020-01-01T00:00:00Z"));
    matchesUrl("before", date, "/a?q=2019-01-01T00:00:00Z", "/a?q=2021-01-01T00:00:00Z");
    var soon = withQuery(afterNow().expectedOffset(3, DateTimeUnit.DAYS)
        .truncateExpected(DateTimeTruncation.FIRST_DAY_OF_MONTH));
    matchesUrl("after now", soon, "/a?q=2999-01-01T00:00:00Z", "/a?q=2001-01-01T00:00:00Z");
    var both = get(urlPathEqualTo("/a")).withQueryParam("q", havingExactly("1", "2"));
    matchesUrl("exactly", both, "/a?q=2&q=1", "/a?q=1");
    var some = get(urlPathEqualTo("/a")).withQueryParam("q", including("1"));
    matchesUrl("including", some, "/a?q=2&q=1", "/a?q=2");
    matchesUrl("host", get("/a").withHost(equalTo("127.0.0.1")).withScheme("http"), "/a", "/b");
    matchesHeader(get("/a").withHeader("Accept", containing("xml")), "Accept", "text/xml", "a/b");
    matchesHeader(get("/a").withCookie("c", equalTo("1")), "Cookie", "c=1", "c=2");
    matchesHeader(get("/a").withBasicAuth("a", "b"), "Authorization", "Basic YTpi", "Basic YTpj");
    matchesBody("JSON", equalToJson("{'a':[1,2]}", true, true), "{\"a\":[2,1],\"b\":0}", "{}");
    matchesBody("JSONPath", matchingJsonPath("$[?(@.a > 1)]"), "{\"a\":2}", "{\"a\":1}");
    matchesBody("JSONPath value", matchingJsonPath("$.a", equalTo("2.0")), "{\"a\":2.00}", "{}");
    matchesBody("JSON Schema", matchingJsonSchema("{\"required\":[\"a\"]}"), "{\"a\":1}", "{}");
    matchesBody("XML", equalToXml("<a>${xmlunit.ignore}</a>", true), "<a>1</a>", "<b/>");
    var namespaced = matchingXPath("/n:a").withXPathNamespace("n", "urn:n");
    matchesBody("XPath", namespaced, "<a xmlns='urn:n'/>", "<b/>");
    matchesBody("XPath value", matchingXPath("/a/text()", equalTo("1")), "<a>1</a>", "<a>2</a>");
    matchesBody("bytes", binaryEqualTo("ab".getBytes()), "ab", "ba");
    exercise("form", () -> {
      stubFor(post("/a").withFormParam("f", equalTo("1 2")).willReturn(ok("hit")));
      return call("POST", "/a", "f=1+2", "Content-Type", "application/x-www-form-urlencoded");
    });
    exercise("multipart", () -> {
      var part = aMultipart().withName("note").withBody(equalTo("hello"));
      stubFor(post("/a").withMultipartRequestBody(part).willReturn(ok("hit")));
      return upload();
    });
    exercise("priority", () -> {
      stubFor(get("/a").atPriority(1).willReturn(ok("first")));
      stubFor(get("/a").willReturn(ok("second")));
      return visit("/a");
    });
  }

  static void answers(String name, ResponseDefinitionBuilder response) {
    exercise(name, () -> {
      stubFor(get("/a").willReturn(response));
      var answer = send("GET", "/a", "");
      var logged = getAllServeEvents().get(0).getResponse();
      var headers = answer.headers().allValues("X-Tag");
      return List.of(answer.statusCode(), headers, answer.body(), logged.getBodyAsString());
    });
  }

  static void responses() {
    answers("JSON text", okJson("{\"a\": 1}"));
    answers("JSON object", jsonResponse(Map.of("a", 1), 201));
    answers("JSON node", ok().withJsonBody(Json.node("{\"a\":1.50}")));
    answers("byte body", ok().withBody("bytes".getBytes()));
    answers("no content", noContent());
    answers("repeated header", badRequest().withHeader("X-Tag", "a", "b").withStatusMessage("No"));
    answers("fixed delay", ok("late").withFixedDelay(5));
    answers("uniform delay", ok("late").withUniformRandomDelay(1, 5));
    answers("lognormal delay", ok("late").withLogNormalRandomDelay(2, 0.1));
    answers("template", ok("{{request.path}} {{parameters.p}}")
        .withTransformer("response-template", "p", "q"));
    answers("proxy", aResponse().proxiedFrom(upstream).withAdditionalRequestHeader("X", "y"));
    exercise("dribble", () -> {
      stubFor(get("/a").willReturn(ok("slowly").withChunkedDribbleDelay(2, 10)));
      return visit("/a");
    });
    exercise("fault", () -> {
      stubFor(post("/a").willReturn(aResponse().withFault(Fault.EMPTY_RESPONSE)));
      return thrown(() -> call("POST", "/a", "x"));
    });
  }

  static void stubTwo() {
    stubFor(get("/a").withId(ID).withName("first").withMetadata(Map.of("team", "red"))
        .willReturn(ok("A")));
    stubFor(get("/b").willReturn(ok("B")));
  }

  static void changes(String name, Action action) {
    exercise(name, () -> {
      stubTwo();
      action.run();
      return List.of(stubUrls(), visit("/a"));
    });
  }

  static void reads(String name, Callable<Object> read) {
    exercise(name, () -> {
      stubTwo();
      call("GET", "/a", "", "X-Tag", "t", "Cookie", "c=1");
      call("POST", "/c?q=1", "text");
      return read.call();
    });
  }

  static void mappings() {
    var red = matchingJsonPath("$.team", equalTo("red"));
    changes("edit", () -> editStub(get("/a").withId(ID).willReturn(ok("edited"))));
    changes("remove by id", () -> removeStub(ID));
    changes("remove a stub", () -> removeStub(getSingleStubMapping(ID)));
    changes("remove by request", () -> removeStub(get("/a")));
    changes("remove by metadata", () -> removeStubsByMetadata(red));
    changes("remove all", () -> removeAllMappings());
    changes("reset to default", () -> resetToDefault());
    changes("import", () -> importStubs(stubImport().stub(get("/c")).stub(get("/d")).build()));
    var again = get("/a").withId(ID).willReturn(ok("imported"));
    changes("import, keeping", () ->
        importStubs(stubImport().stub(again).ignoreExisting().build()));
    changes("import, replacing", () ->
        importStubs(stubImport().stub(again).deleteAllExistingStubsNotInImport().build()));
    reads("one stub", () -> Json.write(getSingleStubMapping(ID)));
    reads("find by metadata", () -> urls(findStubsByMetadata(red)));
    reads("unused stubs", () -> urls(admin.findUnmatchedStubs().getMappings()));
    reads("id that is taken", () -> thrown(() -> stubFor(get("/z").withId(ID))));
    exercise("edit of a missing stub", () -> thrown(() -> editStub(get("/z").withId(ID))));
    exercise("missing stub", () -> thrown(() -> getSingleStubMapping(ID)));
    exercise("removal of a missing stub", () -> thrown(() -> removeStub(ID)));
  }

  static void journal() {
    var getA = getRequestedFor(urlEqualTo("/a"));
    var all = anyRequestedFor(anyUrl());
    reads("verify", () -> thrown(() -> verify(getA.withHeader("X-Tag", equalTo("t")))));
    reads("verify a count", () -> thrown(() -> verify(moreThan(1), all)));
    reads("verify a wrong count", () -> thrown(() -> verify(2, getA)));
    reads("verify a miss", () -> thrown(() -> verify(getRequestedFor(urlEqualTo("/z")))));
    reads("verify a body", () ->
        thrown(() -> verify(postRequestedFor(anyUrl()).withRequestBody(equalTo("text")))));
    reads("find all", () -> each(findAll(all), request -> List.of(
        request.getMethod(), request.getUrl(), request.getBodyAsString(), request.getProtocol(),
        request.getCookies(), request.getQueryParams(), request.getHost(), request.getClientIp())));
    reads("events", () -> each(getAllServeEvents(), event -> List.of(
        event.getRequest().getUrl(), event.getWasMatched(), event.getResponse().getStatus(),
        each(List.copyOf(event.getSubEvents()), SubEvent::getType))));
    reads("stub of an event", () -> getAllServeEvents().get(1).getStubMapping().getName());
    reads("stub of a miss", () ->
        getAllServeEvents().get(0).getStubMapping().getResponse().getStatus());
    reads("timing", () -> getAllServeEvents().get(1).getTiming().getTotalTime() >= 0);
    reads("one event", () ->
        admin.getServedStub(getAllServeEvents().get(0).getId()).getItem().getRequest().getUrl());
    reads("events of a stub", () -> eventUrls(getAllServeEvents(
        com.github.tomakehurst.wiremock.admin.model.ServeEventQuery.forStubMapping(ID))));
    reads("unmatched", () -> each(findUnmatchedRequests(), request -> request.getUrl()));
    reads("near misses", () -> each(findNearMissesForAllUnmatched(), miss ->
        miss.getRequest().getUrl() + miss.getDiff().toString().isEmpty()));
    reads("near misses of a request", () -> findNearMissesFor(findAll(getA).get(0)).get(0)
        .getStubMapping().getName());
    reads("near misses of a pattern", () -> findNearMissesFor(getRequestedFor(urlEqualTo("/aa")))
        .get(0).getRequest().getUrl());
    reads("remove an event", () -> {
      removeServeEvent(getAllServeEvents().get(0).getId());
      return eventUrls(getAllServeEvents());
    });
    reads("remove events", () -> eventUrls(removeServeEvents(getA)));
    reads("remove events by metadata", () ->
        eventUrls(removeEventsByStubMetadata(matchingJsonPath("$.team"))));
    reads("reset requests", () -> {
      resetAllRequests();
      return getAllServeEvents();
    });
    exercise("logged parts", () -> {
      upload();
      return findAll(all).get(0).getBodyAsString();
    });
  }

  static void stubScenario() {
    stubFor(get("/a").inScenario("door").whenScenarioStateIs(Scenario.STARTED)
        .willSetStateTo("open").willReturn(ok("shut")));
    stubFor(get("/a").inScenario("door").whenScenarioStateIs("open").willReturn(ok("open")));
  }

  static void movesScenario(String name, Action action) {
    exercise(name, () -> {
      stubScenario();
      String outcome = thrown(action);
      var scenario = getAllScenarios().get(0);
      var states = new TreeSet<>(scenario.getPossibleStates());
      return List.of(outcome, scenario.getState(), states, visit("/a"));
    });
  }

  static void scenariosAndSettings() {
    movesScenario("scenario", () -> visit("/a"));
    movesScenario("set a state", () -> setScenarioState("door", "open"));
    movesScenario("set an unknown state", () -> setScenarioState("door", "ajar"));
    movesScenario("set an unknown scenario", () -> setScenarioState("gate", "open"));
    movesScenario("reset a scenario", () -> {
      visit("/a");
      resetScenario("door");
    });
    movesScenario("reset scenarios", () -> {
      visit("/a");
      resetAllScenarios();
    });
    exercise("global delay", () -> {
      setGlobalFixedDelay(1);
      return getSettings().getFixedDelay();
    });
    exercise("global random delay", () -> {
      setGlobalRandomDelay(new UniformDistribution(0, 1));
      return Json.write(getSettings().getDelayDistribution());
    });
    exercise("default settings", () -> {
      updateSettings(GlobalSettings.defaults());
      return Json.write(getSettings());
    });
  }

  static void records(String name, RecordSpecBuilder spec, Function<StubMapping, Object> read) {
    exercise(name, () -> {
      startRecording(spec.forTarget(upstream).makeStubsPersistent(false));
      visit("/a", "X-Tag", "t");
      call("POST", "/b", "{\"a\":1}", "Content-Type", "application/json");
      visit("/a", "X-Tag", "t");
      return List.of(each(stopRecording().getStubMappings(), read), visit("/a", "X-Tag", "t"));
    });
  }

  static void recording() {
    Function<StubMapping, Object> request = stub -> Json.write(stub.getRequest());
    exercise("status before recording", () -> getRecordingStatus().getStatus());
    exercise("stop without a start", () -> thrown(() -> stopRecording()));
    records("record", recordSpec(), request);
    records("record bodies", recordSpec(), stub -> stub.getResponse().getBody());
    records("record without repeats", recordSpec().ignoreRepeatRequests(), request);
    records("record headers", recordSpec().captureHeader("X-Tag", true), request);
    records("record exact JSON", recordSpec().matchRequestBodyWithEqualToJson(false, false),
        stub -> stub.getRequest().getMethod().getName().equals("POST") ? request.apply(stub) : "");
    records("record text", recordSpec().matchRequestBodyWithEqualTo(true), request);
    records("record some", recordSpec().onlyRequestsMatching(getRequestedFor(anyUrl())), request);
    records("record to files", recordSpec().extractTextBodiesOver(1),
        stub -> stub.getResponse().specifiesBodyFile());
    exercise("status after recording", () -> getRecordingStatus().getStatus());
    exercise("snapshot", () -> {
      stubFor(any(anyUrl()).willReturn(aResponse().proxiedFrom(upstream)));
      visit("/a");
      visit("/b");
      return urls(snapshotRecord(recordSpec().makeStubsPersistent(false)));
    });
    exercise("record with defaults", () -> {
      startRecording(upstream);
      visit("/kept");
      return List.of(getRecordingStatus().getStatus(), urls(stopRecording().getStubMappings()));
    });
  }

  /** These read stubs that use the fields which apimock adds, so WireMock cannot run them. */
  static void additions() {
    exercise("stubs", () -> stubUrls());
    exercise("events", () -> List.of(visit("/once"), eventUrls(getAllServeEvents())));
    exercise("near misses", () -> List.of(visit("/onc"), findNearMissesForAllUnmatched().size()));
  }
}
