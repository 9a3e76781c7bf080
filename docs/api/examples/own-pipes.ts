// Shows: Child, PIPES
import { Child, PIPES } from "optatc/plugin";

// A program with a protocol of its own opens the two named pipes in its folder. This one repeats what it is told.
const child = new Child("cat", () => ({ command: ["sh", "-c", `cat ${PIPES.requests} > ${PIPES.answers}`] }));
const answer = child.exchange("repeating", 10, () => {
  child.write(Buffer.from("hello"));
  return child.read(5);
});
console.log(answer.toString());
child.stop();
