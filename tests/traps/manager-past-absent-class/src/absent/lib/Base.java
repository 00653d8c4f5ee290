package lib; public class Base extends SecurityManager {}
