package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.operation.Operation;
import dev.satsuma.cdi.internal.operation.OperationFactory;
import dev.satsuma.cdi.internal.resolve.Components;
import java.lang.reflect.Method;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The operations of one bean class, by the method that the container reports. */
interface ClassOperations {
  ClassOperations NONE = method -> Operation.NONE;

  Operation get(Method method);

  static ClassOperations of(CachedClass cached, Components components, OperationFactory factory) {
    var operations = new IdentityHashMap<CachedMethod, Operation>();
    for (CachedMethod method : cached.methods()) {
      operations.put(method, factory.create(method, components));
    }
    // Filled on use, so that its keys are the container's own Method objects and match by identity.
    Map<Method, Operation> reported = new ConcurrentHashMap<>();
    return method -> {
      Operation operation = reported.get(method);
      if (operation == null) {
        operation = operations.getOrDefault(cached.find(method), Operation.NONE);
        reported.put(method, operation);
      }
      return operation;
    };
  }
}
