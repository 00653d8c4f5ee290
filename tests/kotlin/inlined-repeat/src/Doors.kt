package demo

inline fun doorOf(shop: Shop): Any = shop.door
