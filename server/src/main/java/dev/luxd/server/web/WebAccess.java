package dev.luxd.server.web;

import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.Requester;
import dev.luxd.server.access.Role;
import dev.luxd.server.access.WritePolicy;
import java.util.Optional;

/** Tells the {@link WritePolicy} who sent an HTTP request, and words its refusals for those who cannot use DTLS. */
final class WebAccess {
    private static final String NO_LOGIN =
            "this needs a login: on the server, run 'luxd passwd FILE' and name that file as 'password-file' under 'web'";

    /**
     * What a page may do.
     *
     * @param hasLogin whether the server has a password
     */
    record PageRights(boolean mayWrite, boolean hasLogin, boolean loggedIn) {}

    private final WritePolicy policy;
    private final Optional<PasswordLogin> login;

    WebAccess(WritePolicy policy, Optional<PasswordLogin> login) {
        this.policy = policy;
        this.login = login;
    }

    /** Throws a {@link Refusal} if the server has no password. */
    PasswordLogin login() {
        return login.orElseThrow(() -> new Refusal(Reason.NOT_FOUND, "this server has no password"));
    }

    /** Throws a {@link Refusal} unless the sender has the right to write. */
    Requester authorize(HttpCall call) throws InterruptedException {
        Requester requester = requester(call, login.isPresent() && login.get().authenticates(call));
        if (mayWrite(requester)) {
            return requester;
        }
        throw login.isPresent()
                ? PasswordLogin.challenge(call, "this needs the password: log in on the page, or use 'curl -u luxd'")
                : new Refusal(Reason.FORBIDDEN, NO_LOGIN);
    }

    /** Counts a valid write, and throws a {@link Refusal} if its sender is over the rate limit. */
    void charge(Requester requester) {
        policy.charge(requester);
    }

    PageRights rightsOfPage(HttpCall call) {
        boolean loggedIn = login.isPresent() && login.get().hasSession(call);
        return new PageRights(mayWrite(requester(call, loggedIn)), login.isPresent(), loggedIn);
    }

    private boolean mayWrite(Requester requester) {
        try {
            policy.authorize(requester);
            return true;
        } catch (Refusal refusal) {
            return false;
        }
    }

    private static Requester requester(HttpCall call, boolean knowsPassword) {
        return knowsPassword
                ? new Requester.Authenticated(call.source(), "web", Role.WRITE)
                : new Requester.Anonymous(call.source());
    }
}
