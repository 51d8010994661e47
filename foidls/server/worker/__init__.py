"""The process that reasons, so that the server can go on answering, and can end work that runs away."""
