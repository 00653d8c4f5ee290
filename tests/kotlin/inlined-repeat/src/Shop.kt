package demo

class Shop(var door: Any) {
    fun same(): Boolean {
        val mine = door
        return doorOf(this) === mine
    }
}
