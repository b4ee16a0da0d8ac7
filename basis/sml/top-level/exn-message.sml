val exnMessage = ExnMessage.message
