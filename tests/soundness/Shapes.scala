sealed trait Shape
case class Circle(radius: Double) extends Shape
case class Box(width: Int, height: Int) extends Shape

object Shapes extends App {
  def area(shape: Shape): Double = shape match {
    case Circle(radius) => math.Pi * radius * radius
    case Box(width, height) => width * height
  }
  lazy val all = for (size <- 1 to 4; shape <- Seq(Circle(size), Box(size, 2))) yield shape
  println(all.groupBy(_.getClass.getName).mapValues(_.map(area).sum))
}
