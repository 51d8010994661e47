"""What an editor shows and does, as plain data at spans. Nothing here knows a protocol."""
