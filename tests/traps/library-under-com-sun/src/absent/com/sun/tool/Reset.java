package com.sun.tool; public class Reset { public static void reset(app.Box b) { b.f = new Object(); } }
