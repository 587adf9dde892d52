package dev.satsuma.redis.internal.server;

import io.lettuce.core.protocol.CommandEncoder;
import io.lettuce.core.protocol.RedisCommand;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import java.util.Collection;

/** Takes the place of Lettuce's encoder, which at trace level logs all it sends: passwords too. */
final class QuietEncoder extends CommandEncoder {
  @Override
  protected void encode(ChannelHandlerContext context, Object message, ByteBuf out) {
    if (message instanceof Collection<?> commands) {
      commands.forEach(command -> encode(context, command, out));
    } else {
      ((RedisCommand<?, ?, ?>) message).encode(out);
    }
  }
}
