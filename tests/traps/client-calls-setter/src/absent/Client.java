public class Client { public static void main(String[] args) { Trap trap = new Trap(); trap.fire(trap::reset); } }
