package lib;

public interface Marker {}
