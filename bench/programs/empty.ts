// Does nothing, to time Deno's own start.
