package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.CommandOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a request: nothing, a number, bytes, a list of replies, or a failure. A map is a
 * flat list.
 */
public final class Reply {
  static final String FAILED = "A call to Redis failed";

  private final @Nullable Object value;
  private final List<Reply> items;
  private final int size;
  private boolean tracked;

  private Reply(@Nullable Object value, int size) {
    this.value = value;
    this.items = size == 0 ? List.of() : new ArrayList<>(size);
    this.size = size;
  }

  static Reply failed(Failure failure) {
    return new Reply(failure, 0);
  }

  /** Returns the outcome of a request that was not sent, as its server is known to be away. */
  public static Reply unavailable(String reason) {
    return failed(new Failure(Failure.Kind.UNREACHABLE, reason));
  }

  public boolean isFailure() {
    return value instanceof Failure;
  }

  /** Returns whether this is a failure of the kind {@link ServerException.Kind#UNAVAILABLE}. */
  public boolean isUnavailable() {
    return value instanceof Failure failure && failure.kind() != Failure.Kind.REFUSED;
  }

  /** Returns whether this is the failure of a request that Redis may have run, or may yet run. */
  public boolean isInDoubt() {
    return value instanceof Failure failure
        && (failure.kind() == Failure.Kind.BROKEN || failure.kind() == Failure.Kind.SILENT);
  }

  public String failureReason() {
    return ((Failure) requireNonNull(value)).reason();
  }

  public ServerException failure() {
    return ((Failure) requireNonNull(value)).toException(FAILED);
  }

  @CanIgnoreReturnValue
  public Reply orThrow() {
    if (isFailure()) {
      throw failure();
    }
    return this;
  }

  /** Returns whether the server agreed to report the next change of the keys that were read. */
  public boolean isTracked() {
    return tracked;
  }

  void markTracked() {
    tracked = true;
  }

  public long number() {
    return (Long) requireNonNull(value);
  }

  public byte @Nullable [] bytes() {
    return (byte[]) value;
  }

  /** Returns the bytes as text, which is empty if there are none. */
  public String text() {
    return value instanceof byte[] bytes ? new String(bytes, UTF_8) : "";
  }

  public List<Reply> items() {
    return items;
  }

  public Reply at(int index) {
    return items.get(index);
  }

  /** Returns the text that a map has for a name. */
  String field(String name) {
    for (int i = 0; i + 1 < items.size(); i += 2) {
      if (at(i).text().equals(name)) {
        return at(i + 1).text();
      }
    }
    return "";
  }

  /** Builds a reply as Lettuce parses it. */
  static final class Output extends CommandOutput<byte[], byte[], Reply> {
    private final List<Reply> unfinished = new ArrayList<>(2);

    Output() {
      super(ByteArrayCodec.INSTANCE, null);
    }

    @Override
    public void set(@Nullable ByteBuffer buffer) {
      byte[] bytes = null;
      if (buffer != null) {
        bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
      }
      add(new Reply(bytes, 0));
    }

    @Override
    public void set(long number) {
      add(new Reply(number, 0));
    }

    @Override
    public void multi(int count) {
      add(new Reply(null, Math.max(0, count)));
    }

    private void add(Reply reply) {
      if (unfinished.isEmpty()) {
        output = reply;
      } else {
        Reply parent = unfinished.get(unfinished.size() - 1);
        parent.items.add(reply);
        if (parent.items.size() == parent.size) {
          unfinished.remove(unfinished.size() - 1);
        }
      }
      if (reply.size > 0) {
        unfinished.add(reply);
      }
    }
  }
}
