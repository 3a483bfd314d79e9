import { Failure } from "../../system/failure.ts";

/** The server lacks something that it is known to have stored. */
export class DataLoss extends Failure {}
