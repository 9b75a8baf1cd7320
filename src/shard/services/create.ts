import { EchoService } from './echo.js';
import { MessagesService } from './messages.js';
import type { ServiceContext, ShardService } from './service.js';

export function createService(context: ServiceContext): ShardService {
  switch (context.spec.service.type) {
    case 'messages':
      return new MessagesService(context);
    case 'echo':
      return new EchoService(context);
  }
}
