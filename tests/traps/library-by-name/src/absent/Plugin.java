public class Plugin implements Runnable { public void run() { Trap.slot = new Object(); } }
