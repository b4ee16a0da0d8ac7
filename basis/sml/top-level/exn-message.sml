val exnMessage = ExnMessage.describe
