import { EchoService } from './echo.js';
import { MessagesService } from './messages.js';
import type { ServiceContext, ShardService } from './service.js';
import { X25Service } from './x25.js';

export function createService(context: ServiceContext): ShardService {
  const { service } = context.spec;
  switch (service.type) {
    case 'messages':
      return new MessagesService(context);
    case 'echo':
      return new EchoService(context);
    case 'x25':
      return new X25Service(context, service);
  }
}
