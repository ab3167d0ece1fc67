using Microsoft.AspNetCore.Http;
using VehiclePlanner.Station;

namespace VehiclePlanner.Tests;

public sealed class StationAccessTests
{
    private const string Token = "the-access-token";
    private const string WatchToken = "the-watching-token";
    private const string BothTokens = $$"""{ "accessToken": "{{Token}}", "watchToken": "{{WatchToken}}" }""";

    private readonly SetClock clock = new();
    private RequestGuard guard;

    public StationAccessTests() => guard = new RequestGuard(Settings(BothTokens), clock);

    [Fact]
    public async Task TheCookieIsASessionThatOutlastsARestartButNotAChangeOfToken()
    {
        string session = await LogInAsync(Token);
        Assert.DoesNotContain(Token, session);
        Assert.NotEqual(session, await LogInAsync(Token));
        Assert.Null((await AskAsync("GET", query: session)).Role);
        Assert.Null((await AskAsync("GET", bearer: session)).Role);

        guard = new RequestGuard(Settings(BothTokens), clock);
        Assert.Equal(Role.Operator, (await AskAsync("POST", cookie: session)).Role);
        guard = new RequestGuard(Settings("""{ "accessToken": "another-long-token" }"""), clock);
        Assert.Equal(StatusCodes.Status401Unauthorized, (await AskAsync("GET", cookie: session)).Status);
    }

    [Fact]
    public async Task ASessionLastsThirtyDays()
    {
        string session = await LogInAsync(Token);
        clock.Elapsed = TimeSpan.FromDays(30);
        Assert.Equal(Role.Operator, (await AskAsync("GET", cookie: session)).Role);
        clock.Elapsed += TimeSpan.FromHours(1);
        Assert.Null((await AskAsync("GET", cookie: session)).Role);
    }

    [Fact]
    public async Task ASessionThatIsChangedOrCutShortIsRefused()
    {
        string session = await LogInAsync(WatchToken);
        for (int index = 0; index < session.Length; index++)
        {
            char other = session[index] == '1' ? '2' : '1';
            Assert.Null((await AskAsync("GET", cookie: session[..index] + other + session[(index + 1)..])).Role);
            Assert.Null((await AskAsync("GET", cookie: session[..index])).Role);
        }
    }

    [Fact]
    public async Task AScriptMaySendTheTokenItselfAsAHeaderOrAsTheCookie()
    {
        Assert.Equal(Role.Operator, (await AskAsync("POST", bearer: Token)).Role);
        Answer answer = await AskAsync("POST", cookie: Token);
        Assert.Equal(Role.Operator, answer.Role);
        Assert.DoesNotContain(Token, answer.Cookie);
    }

    [Fact]
    public async Task TheWatchingTokenOnlyReadsHoweverItIsSent()
    {
        string session = await LogInAsync(WatchToken);
        Assert.Equal(Role.Watcher, (await AskAsync("GET", cookie: session)).Role);
        Assert.Equal(Role.Watcher, (await AskAsync("GET", bearer: WatchToken)).Role);
        Answer[] answers =
        [
            await AskAsync("POST", cookie: session),
            await AskAsync("PUT", cookie: session),
            await AskAsync("POST", cookie: WatchToken),
            await AskAsync("POST", bearer: WatchToken),
            await AskAsync("POST", query: WatchToken),
        ];
        Assert.All(answers, answer => Assert.Equal(new Answer(null, StatusCodes.Status403Forbidden, null), answer));

        // A wrong token in the address leaves the browser with the session that it has.
        var redirected = new Answer(null, StatusCodes.Status302Found, null);
        Assert.Equal(redirected, await AskAsync("GET", query: "wrong", cookie: session));
        string promoted = (await AskAsync("GET", query: Token, cookie: session)).Cookie;
        Assert.Equal(Role.Operator, (await AskAsync("POST", cookie: promoted)).Role);
    }

    [Theory]
    [InlineData("""{ "watchToken": "the-watching-token" }""", "needs a 'station.accessToken'")]
    [InlineData("""{ "accessToken": "one-and-the-same", "watchToken": "one-and-the-same" }""", "must differ")]
    [InlineData("""{ "accessToken": "the-access-token", "watchToken": "short" }""", "'station.watchToken' must have")]
    [InlineData("""{ "tls": { "keyFile": "a.key" } }""", "needs a 'certificateFile'")]
    [InlineData("""{ "tls": { "certificateFile": "a.crt", "requireClientCertificate": true } }""", "needs a 'caFile'")]
    [InlineData("""{ "tls": { "certificateFile": "absent.crt" } }""", "absent.crt")]
    public void UnsoundSettingsAreNamed(string section, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Settings(section).LoadSecrets()).Message);

    [Theory]
    [InlineData("127.0.0.1", 0)]
    [InlineData("0.0.0.0", 1)]
    public void PlainHttpBeyondLoopbackIsWarnedOf(string host, int warnings) =>
        Assert.Equal(warnings, Settings($$"""{ "host": "{{host}}" }""").Weaknesses.Length);

    private static StationSettings Settings(string section) =>
        StationSettings.Read(JsonInput.Parse(Encoding.UTF8.GetBytes(section), "station"), "station.json");

    private async Task<string> LogInAsync(string token)
    {
        Answer answer = await AskAsync("GET", query: token);
        Assert.Equal(StatusCodes.Status302Found, answer.Status);
        return answer.Cookie;
    }

    private async Task<Answer> AskAsync(string method, string query = null, string bearer = null, string cookie = null)
    {
        var context = new DefaultHttpContext();
        HttpRequest request = context.Request;
        request.Method = method;
        request.Host = new HostString("localhost");
        request.ContentType = "application/json";
        if (query is not null)
            request.QueryString = QueryString.Create("token", query);
        if (bearer is not null)
            request.Headers.Authorization = $"Bearer {bearer}";
        if (cookie is not null)
            request.Headers.Cookie = $"vehicle-planner-access={cookie}";

        Role? role = await guard.AdmitAsync(context);
        string newCookie = context.Response.GetTypedHeaders().SetCookie.SingleOrDefault()?.Value.Value;
        return new Answer(role, context.Response.StatusCode, newCookie);
    }

    private sealed record Answer(Role? Role, int Status, string Cookie);
}
