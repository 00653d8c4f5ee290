public interface Log { void write(String text); }
