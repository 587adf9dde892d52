package dev.satsuma.redis.internal.server;

import io.lettuce.core.protocol.CommandEncoder;
import io.lettuce.core.protocol.RedisHandshakeHandler;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;

/** Adjusts the channels that Lettuce makes, so that nothing of one outlasts its end. */
final class ChannelSetup implements NettyCustomizer {
  private final BooleanSupplier shuttingDown;

  ChannelSetup(BooleanSupplier shuttingDown) {
    this.shuttingDown = shuttingDown;
  }

  @Override
  public void afterChannelInitialized(Channel channel) {
    RedisHandshakeHandler handshake = channel.pipeline().get(RedisHandshakeHandler.class);
    channel.pipeline().replace(CommandEncoder.class, "encoder", new QuietEncoder());
    channel.pipeline().addFirst(new Ending(handshake.channelInitialized().toCompletableFuture()));
  }

  private final class Ending extends ChannelDuplexHandler {
    private final Future<?> handshake;
    private boolean connected;

    Ending(Future<?> handshake) {
      this.handshake = handshake;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      connected = true;
      context.fireChannelActive();
    }

    /**
     * Lettuce leaves the handshake's timeout running for a connection that was never made. If it
     * fired after the event loops had ended, Netty would log an error.
     */
    @Override
    public void channelUnregistered(ChannelHandlerContext context) {
      if (!connected) {
        handshake.cancel(/* mayInterruptIfRunning= */ false);
      }
      context.fireChannelUnregistered();
    }

    /**
     * Resets a connection that is given up. After a plain close the system goes on sending what the
     * socket holds, so once a network had healed, an abandoned write could overwrite later ones.
     */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It is the promise.
    public void close(ChannelHandlerContext context, ChannelPromise promise) {
      if (context.channel().isActive() && !shuttingDown.getAsBoolean()) {
        context.channel().config().setOption(ChannelOption.SO_LINGER, 0);
      }
      context.close(promise);
    }
  }
}
