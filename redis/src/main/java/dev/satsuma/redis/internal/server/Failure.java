package dev.satsuma.redis.internal.server;

/** Why a server could not be used. It carries no cause, whose message might quote a password. */
final class Failure extends Exception {
  private static final long serialVersionUID = 1;

  /** What is known of the command's fate. */
  enum Kind {
    /** The server answered with an error, which is the message. */
    REFUSED,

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

  Kind kind() {
    return kind;
  }

  String reason() {
    return reason;
  }
}
