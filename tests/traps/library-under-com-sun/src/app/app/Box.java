package app; public class Box { public Object f = new Object(); }
