public final class Registry { public Object last; public void remember(Object it) { last = it; } }
