package com.example.store.cart

class Cart(var owner: Any) {
    fun same(): Boolean {
        val first = owner
        val second = owner
        return first === second
    }
}
