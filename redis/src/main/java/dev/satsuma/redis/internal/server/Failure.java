package dev.satsuma.redis.internal.server;

import java.util.regex.Pattern;

/** Why a server could not be used. It carries no cause, whose message might quote a password. */
final class Failure extends Exception {
  private static final long serialVersionUID = 1;

  private static final Pattern TRANSIENT =
      Pattern.compile(
          "^(TRYAGAIN|CLUSTERDOWN|LOADING|MASTERDOWN|BUSY|ERR max number of clients)\\b");

  /** What is known of the command's fate. */
  enum Kind {
    /** The server answered with an error, which is the message. */
    REFUSED,

    /** The server answered with an error that passes by itself, and did not run the command. */
    NOT_READY,

    /** The command was not sent, or does no harm if it has run. */
    UNREACHABLE,

    /** The connection broke or could not be made. */
    BROKEN,

    /** No answer came in time. */
    SILENT
  }

  private final Kind kind;
  private final String reason;

  Failure(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  static Failure ofErrorReply(String error) {
    return new Failure(TRANSIENT.matcher(error).find() ? Kind.NOT_READY : Kind.REFUSED, error);
  }

  Kind kind() {
    return kind;
  }

  String reason() {
    return reason;
  }

  /**
   * Returns the reason of a refusal, for a caller who can do without the command.
   *
   * @throws Failure this one, if the server did not refuse
   */
  String reasonIfRefused() throws Failure {
    if (kind != Kind.REFUSED) {
      throw this;
    }
    return reason;
  }

  /** Returns whether the server's error has a code, also where Redis 6 has wrapped it. */
  boolean hasCode(String code) {
    return reason.startsWith(code + ' ') || reason.contains("-" + code + ' ');
  }

  /** Returns the same failure, with the server's address before its reason. */
  Failure at(Address address) {
    return new Failure(kind, address + ": " + reason);
  }

  /** Returns the same failure without a password, which servers and libraries can quote. */
  Failure hiding(Secret password) {
    return new Failure(kind, password.hideIn(reason));
  }

  ServerException toException(String what) {
    ServerException.Kind outcome =
        kind != Kind.REFUSED
            ? ServerException.Kind.UNAVAILABLE
            : reason.contains("OOM command not allowed")
                ? ServerException.Kind.FULL
                : ServerException.Kind.REFUSED;
    return new ServerException(outcome, what + ": " + reason);
  }
}
